title: HCN channels and extracellular fields
author: The hcnlfp contributors
copyright: "2026, GPL-3.0-or-later"
only_build_toc_files: true
exclude_patterns: [edition]

# Chapters are executed by `hcnlfp build`. Rendering only reads their results.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [amsmath, colon_fence, dollarmath]

bibtex_bibfiles: [references.bib]

latex:
  use_jupyterbook_latex: false

sphinx:
  extra_extensions:
    - hcnlfp.publish.extension
  recursive_update: true
  config:
    language: en
    project: hcnlfp
    bibtex_default_style: plain
    bibtex_reference_style: author_year
    # Curl quotes, but leave the two hyphens of an option alone.
    smartquotes_action: q
    myst_heading_anchors: 3
    html_copy_source: false
    html_domain_indices: false
    html_use_index: false
    html_context:
      default_mode: light
    html_theme_options:
      use_download_button: false
      use_fullscreen_button: false
