format: jb-book
root: intro
parts:
  - caption: Results
    chapters:
      - file: scorecard
  - caption: Five papers
    chapters:
      - file: impedance
      - file: ephaptic
      - file: neuropil
      - file: network
      - file: gap_junctions
  - caption: Using the book
    chapters:
      - file: running
      - file: parameters
      - file: morphologies
      - file: recordings
      - file: laminar
      - file: spikes
      - file: cluster
      - file: contributing
  - caption: Reference
    chapters:
      - file: errata
      - file: conventions
      - file: engines
      - file: performance
      - file: api
      - file: data
      - file: bibliography
