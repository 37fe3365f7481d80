"""Rhythmic input: its strength, its field without spikes (Figs. 5-7, S6), and phases (Fig. 8)."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from hcnlfp.analysis.spectra import Spectrum, welch
from hcnlfp.arrays import Floats, Ints
from hcnlfp.engines.run import Currents, Input, Result, Run, Voltage
from hcnlfp.papers.gap_junctions import inputs
from hcnlfp.papers.gap_junctions.cell import variant
from hcnlfp.papers.gap_junctions.cycles import Rhythm, median_deg
from hcnlfp.papers.gap_junctions.inputs import KINDS
from hcnlfp.papers.gap_junctions.model import Model
from hcnlfp.papers.gap_junctions.search import Found, Problem, search

Strengths = Mapping[tuple[str, float], Found]
"""By kind of input and frequency."""

PASSIVE_SCALE = (0.009 + 0.3645) / (0.05 + 0.405)
"""The paper's junctions on passive dendrites are this much weaker, by the middles of its ranges."""

DENDRITES = ("active", "passive")
EXAMPLE_UM = 97.0
N_NEARBY = 8
"""Phases are also measured on this many electrodes around the soma."""


def frequencies(model: Model) -> list[float]:
    return sorted(set(model.parameters.frequencies_hz))


def _drive(model: Model, kind: str, rhythm: Rhythm, strength: float, trial: int = 0) -> Input:
    rng = model.rng("rhythm", rhythm.frequency_hz, trial)
    events = inputs.rhythmic(rng, model.cell, rhythm.frequency_hz, rhythm.all_cycles)
    return model.drive(kind, events, strength)


def tune(model: Model) -> Strengths:
    """For each input and frequency, the strength nearest to one spike a cycle."""

    def run(kind: str, rhythm: Rhythm, strength: float) -> Run:
        return model.run(
            model.cell, rhythm.duration_ms, [_drive(model, kind, rhythm, strength)], {}
        )

    def count(rhythm: Rhythm, result: Result) -> float:
        return rhythm.spikes_a_cycle(result.spike_times_ms)

    problems = {}
    for kind, frequency_hz in product(KINDS, frequencies(model)):
        n_cycles = model.parameters.n_cycles
        rhythm = Rhythm.lasting(frequency_hz, n_cycles if frequency_hz >= 8 else -(-n_cycles // 3))
        # Only where the search starts. Slow cycles spread their events thin; fast ones need a
        # high firing rate.
        guess = (11 / frequency_hz + 1.5 + frequency_hz / 14) * (1 if kind == "chemical" else 0.019)
        ladder = guess * np.geomspace(0.55, 1.8, 8)
        problems[kind, frequency_hz] = Problem(
            partial(run, kind, rhythm), partial(count, rhythm), ladder
        )
    return search(model.compute, problems)


class Condition(NamedTuple):
    """An input without sodium. Its `strength` is one of:

    - "printed": the default synaptic weight;
    - "fixed": at every frequency, the strength tuned at the lowest;
    - "tuned": at each frequency, its own;
    - "equal": as "fixed", with passive dendrites' junctions no weaker than active ones'.

    The kind "matched" is a chemical run less its synaptic currents' own field, which is the field
    of the same currents injected.
    """

    kind: str
    dendrites: str = "active"
    strength: str = "fixed"


_CONDITIONS = (
    *map(Condition._make, product(["chemical"], DENDRITES, ["printed", "fixed"])),
    *(Condition("junction", dendrites) for dendrites in DENDRITES),
    Condition("junction", "active", "tuned"),
    Condition("junction", "passive", "equal"),
)


@dataclass(frozen=True, eq=False)
class Oscillation:
    """One rhythm without sodium.

    `power_uv2` is the squared amplitude at the input frequency for each grid electrode, and
    `line_deg` the phase along the cell, from the lowest electrode. Traces are unfiltered:
    `example_uv` at about 97 µm and `nearby_uv` around the soma, nearest first. `net_na` and
    `basal_na` are amplitudes of the membrane current, summed over the cell and its basal tree.
    """

    rhythm: Rhythm
    time_ms: Floats
    soma_mv: Floats
    example_uv: Floats
    nearby_uv: Floats
    power_uv2: Floats
    line_deg: Floats
    net_na: float
    basal_na: float

    @property
    def spectrum(self) -> Spectrum:
        return welch(self.example_uv[self.rhythm.measured(self.time_ms)], self.time_ms[0])

    @cached_property
    def voltage_deg(self) -> Floats:
        """For each nearby electrode, how far the somatic voltage lags its field."""
        return self.rhythm.voltage_lag_deg(self.time_ms, self.soma_mv, self.nearby_uv)


Oscillations = Mapping[Condition, Mapping[float, Oscillation]]
"""By condition, then by frequency."""


def median_power_uv2(runs: Mapping[float, Oscillation]) -> dict[float, float]:
    """The median over the grid, by frequency."""
    return {frequency_hz: float(np.median(run.power_uv2)) for frequency_hz, run in runs.items()}


def without_sodium(model: Model, strengths: Strengths) -> Oscillations:
    cells = {"active": variant(model.cell, "no sodium")}
    cells["passive"] = variant(cells["active"], "passive")
    basal = model.cell.compartments.kind == "basal"
    matrix = np.vstack([model.grid.lead_uv_na, model.line.lead_uv_na, np.ones_like(basal), basal])
    runs, rhythms = {}, {f: Rhythm(f, model.parameters.n_cycles) for f in frequencies(model)}
    for condition, (frequency_hz, rhythm) in product(_CONDITIONS, rhythms.items()):
        kind, dendrites, reading = condition
        probes: dict[str, Voltage | Currents] = {"soma": model.soma, "fields": Currents(matrix)}
        strength = strengths[kind, frequency_hz if reading == "tuned" else min(rhythms)].strength
        if reading == "printed":
            strength = model.printed_strength(kind)
        elif kind == "chemical":
            probes["synaptic"] = Currents(matrix, "synaptic")
        elif condition == Condition("junction", "passive"):
            strength *= PASSIVE_SCALE
        drive, sample_ms = _drive(model, kind, rhythm, strength), 2.5 if frequency_hz < 8 else 0.2
        runs[condition, frequency_hz] = model.run(
            cells[dendrites], rhythm.duration_ms, [drive], probes, sample_ms
        )
    found: dict[Condition, dict[float, Oscillation]] = defaultdict(dict)
    results = model.compute.sweep(runs.values())
    for (condition, frequency_hz), result in zip(runs, results, strict=True):
        reduced = partial(_oscillation, model, rhythms[frequency_hz], result)
        found[condition][frequency_hz] = reduced(result.traces["fields"])
        if "synaptic" in result.traces:
            injected = result.traces["fields"] - result.traces["synaptic"]
            found[condition._replace(kind="matched")][frequency_hz] = reduced(injected)
    return dict(found)


def _nearby(model: Model) -> Ints:
    return np.argsort(model.grid.distance_um, kind="stable")[:N_NEARBY]


def _oscillation(model: Model, rhythm: Rhythm, result: Result, fields: Floats) -> Oscillation:
    amplitudes = rhythm.component(result.time_ms, fields)
    grid, line, (net, basal) = np.split(amplitudes, [len(model.grid.distance_um), -2])
    return Oscillation(
        rhythm,
        result.time_ms,
        result.traces["soma"][0],
        fields[model.grid.nearest(EXAMPLE_UM)].copy(),
        fields[_nearby(model)],
        np.abs(grid) ** 2,
        -np.degrees(np.unwrap(np.angle(line / line[0]))),
        abs(net),
        abs(basal),
    )


@dataclass(frozen=True, eq=False)
class Locking:
    """All trials of one input at one frequency. Electrode 0 is the nearest to the soma."""

    rhythm: Rhythm
    trials: list[Result]
    fields_uv: list[Floats]

    @property
    def spikes_a_cycle(self) -> float:
        return float(np.mean([self.rhythm.spikes_a_cycle(t.spike_times_ms) for t in self.trials]))

    @cached_property
    def spike_phases_deg(self) -> list[Floats]:
        """For each nearby electrode, the phase of every spike."""
        by_trial = [
            self.rhythm.spike_phases_deg(trial.time_ms, fields, trial.spike_times_ms)
            for trial, fields in zip(self.trials, self.fields_uv, strict=True)
        ]
        return [np.concatenate(phases) for phases in zip(*by_trial, strict=True)]

    @cached_property
    def spike_deg(self) -> Floats:
        """For each nearby electrode, the median spike phase."""
        return np.array([median_deg(phases) for phases in self.spike_phases_deg])

    @cached_property
    def voltage_deg(self) -> Floats:
        """For each nearby electrode, the median over trials of the voltage's lag."""
        lags = [
            self.rhythm.voltage_lag_deg(trial.time_ms, trial.traces["soma"][0], fields)
            for trial, fields in zip(self.trials, self.fields_uv, strict=True)
        ]
        return np.array([median_deg(column) for column in np.transpose(lags)])


Lockings = Mapping[tuple[str, float], Locking]
"""By kind and frequency. The kind "matched" is the chemical input's current, injected."""


def with_spikes(model: Model, strengths: Strengths) -> Lockings:
    p = model.parameters
    nearby = model.grid.lead_uv_na[_nearby(model)]
    probes: dict[str, Voltage | Currents] = {"soma": model.soma, "fields": Currents(nearby)}
    probes["synaptic"] = Currents(nearby[:1], "synaptic")
    rhythms = {
        f: Rhythm.lasting(f, int(p.n_cycles * (1.5 if f < 8 else 2.5))) for f in frequencies(model)
    }
    keys = list(product(KINDS, rhythms))
    results = model.compute.sweep(
        model.run(
            model.cell,
            rhythms[f].duration_ms,
            [_drive(model, kind, rhythms[f], strengths[kind, f].strength, trial)],
            probes,
        )
        for kind, f in keys
        for trial in range(p.n_trials)
    )
    found = {}
    for number, (kind, f) in enumerate(keys):
        trials = results[number * p.n_trials : (number + 1) * p.n_trials]
        found[kind, f] = Locking(rhythms[f], trials, [t.traces["fields"] for t in trials])
        if kind == "chemical":
            injected: list[Floats] = [t.traces["fields"][:1] - t.traces["synaptic"] for t in trials]
            found["matched", f] = Locking(rhythms[f], trials, injected)
    return found
