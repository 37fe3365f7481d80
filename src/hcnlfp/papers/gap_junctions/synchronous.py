"""One volley of input on the basal tree: Figs. 1-3 and S2-S4."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from hcnlfp.arrays import Floats, Ints
from hcnlfp.cells.cell import Cell
from hcnlfp.engines.run import Currents, Input, Result, Run, Sites, Voltage
from hcnlfp.papers.gap_junctions import inputs
from hcnlfp.papers.gap_junctions.cell import KNOCKOUTS, variant, with_spike_channels
from hcnlfp.papers.gap_junctions.electrodes import as_lfp
from hcnlfp.papers.gap_junctions.inputs import KINDS
from hcnlfp.papers.gap_junctions.model import Model
from hcnlfp.papers.gap_junctions.search import Found, Problem, search

ONSET_MS, WINDOW_MS, DURATION_MS = 15.0, 85.0, 150.0
INWARD = ("synaptic", "naf", "cat", "cal", "can", "car")
OUTWARD = ("kdr", "ka", "km", "hcn", "leak", "capacitive")

_PLATEAU_MV, _PLATEAU_MS = -45.0, 20.0


class Case(NamedTuple):
    """`sparse` takes the smaller number of contacts; `printed` leaves the strength untuned."""

    kind: str
    cell: str = "default"
    sparse: bool = False
    printed: bool = False


def knockout_case(kind: str, cell: str = "default", printed: bool = False) -> Case:
    """A case of Figs. 2 and 3, which have all the synapses but the smaller number of junctions."""
    return Case(kind, cell, kind == "junction", printed)


@dataclass(frozen=True, eq=False)
class Response:
    """One run. Fields are band-passed, in µV from their level before the volley."""

    model: Model
    result: Result

    @property
    def time_ms(self) -> Floats:
        """From the volley."""
        return self.result.time_ms - ONSET_MS

    @property
    def soma_mv(self) -> Floats:
        return self.result.traces["soma"][0]

    @property
    def n_spikes(self) -> int:
        return len(self.result.spike_times_ms)

    @property
    def net_na(self) -> float:
        """The largest sum of all membrane currents, which is the injected current."""
        return float(np.abs(self.result.traces["net"]).max())

    def filtered(self, field_uv: Floats) -> Floats:
        return as_lfp(self.time_ms, field_uv)

    def window(self, trace: Floats) -> Floats:
        """The 85 ms in which the paper measures peaks."""
        return trace[..., (self.time_ms >= 0) & (self.time_ms <= WINDOW_MS)]

    @cached_property
    def grid_uv(self) -> Floats:
        return self.filtered(self.result.traces["grid"])

    @cached_property
    def line_uv(self) -> Floats:
        return self.filtered(self.result.traces["line"])

    @cached_property
    def proximal_uv(self) -> Floats:
        return self.filtered(self.result.traces["grid"][self.model.grid.proximal].mean(axis=0))

    @cached_property
    def distal_uv(self) -> Floats:
        return self.filtered(self.result.traces["grid"][self.model.grid.distal].mean(axis=0))

    @property
    def negative_uv(self) -> Floats:
        """The size of each grid electrode's negative peak."""
        return np.maximum(-self.window(self.grid_uv).min(axis=1), 0)

    @property
    def positive_uv(self) -> Floats:
        return np.maximum(self.window(self.grid_uv).max(axis=1), 0)

    def largest(self, trace: Floats) -> Floats:
        """The largest deflection of each row, with its sign."""
        inside = self.window(trace)
        return np.take_along_axis(inside, np.abs(inside).argmax(axis=-1)[..., None], -1)[..., 0]

    @property
    def quiet_until_ms(self) -> float:
        """When the first spike, or the filter's ringing ahead of it, begins to show."""
        spikes_ms = self.result.spike_times_ms - ONSET_MS
        spike_ms = float(spikes_ms[spikes_ms > 0].min(initial=np.inf))
        return max(spike_ms - 4, spike_ms / 2)

    def first(self, trace: Floats) -> float:
        """The largest deflection before the first spike, with its sign."""
        return float(self.largest(trace * (self.time_ms <= self.quiet_until_ms)))

    def part(self, source: str) -> Floats:
        """One current in nA, a row for each somato-basal site."""
        traces = self.result.traces
        if source == "ka":
            return traces["kap"] + traces["kad"]
        return traces.get(source, np.zeros_like(traces["hcn"]))

    def peaks(self) -> pd.DataFrame:
        """By somato-basal site: peak voltage, and each current's peak in its usual direction."""
        parts = self.model.cell.compartments
        table = {
            "distance_um": parts.radial_um[somato_basal(self.model)],
            "voltage_mv": self.window(self.result.traces["voltage"]).max(axis=1),
        }
        for source in INWARD + OUTWARD:
            current_pa = 1e3 * self.window(self.part(source))
            peak = np.min if source in INWARD else np.max
            table[f"{source}_pa"] = peak(current_pa, axis=1)
        return pd.DataFrame(table)


@dataclass(frozen=True, eq=False)
class Synchronous:
    """`strengths` are by tuned case; `at_rest` is the cell without leak and without input."""

    model: Model
    strengths: Mapping[Case, Found]
    responses: Mapping[Case, Response]
    at_rest: Mapping[str, Result]

    def __getitem__(self, case: Case) -> Response:
        return self.responses[case]


def somato_basal(model: Model) -> Ints:
    return np.flatnonzero(np.isin(model.cell.compartments.kind, ["soma", "basal"]))


def selection(cell: Cell, sites: Sites) -> Floats:
    """The matrix with which a probe records the currents of these sites, one by one."""
    matrix = np.zeros((len(sites), len(cell.compartments)), np.float32)
    matrix[np.arange(len(sites)), sites] = 1.0
    return matrix


def volley(model: Model, kind: str, sparse: bool = False) -> inputs.Events:
    p = model.parameters
    counts = (p.n_synapses, p.n_synapses_sparse), (p.n_junctions, p.n_junctions_sparse)
    count = counts[kind == "junction"][sparse]
    return inputs.scattered(model.rng("volley", kind, sparse), model.cell, np.full(count, ONSET_MS))


def volley_cell(model: Model, kind: str, name: str = "default") -> Cell:
    """The paper raises NaF and KDR for its chemical volleys only."""
    return variant(
        with_spike_channels(model.cell, 30, 32) if kind == "chemical" else model.cell, name
    )


def field_probes(model: Model) -> dict[str, Voltage | Currents]:
    return {
        "soma": model.soma,
        "grid": Currents(model.grid.lead_uv_na),
        "line": Currents(model.line.lead_uv_na),
        "net": Currents(np.ones((1, len(model.cell.compartments)))),
    }


def simulate(model: Model) -> Synchronous:
    """Tune each input to one spike, then record it in every variant of the cell."""
    names = (*KNOCKOUTS, "no leak, held", "passive")
    cells = {(kind, name): volley_cell(model, kind, name) for kind in KINDS for name in names}
    passive_partners = model.partners.scaled_for(cells["junction", "passive"])

    def drive(case: Case, strength: float) -> Input:
        events = volley(model, case.kind, case.sparse)
        if case[:2] == ("junction", "passive"):
            return passive_partners.junctional(events, strength)
        return model.drive(case.kind, events, strength)

    def bare_run(case: Case, strength: float) -> Run:
        return model.run(
            cells[case[:2]], DURATION_MS, [drive(case, strength)], {"soma": model.soma}
        )

    tuned = [Case(kind, "default", sparse) for kind in KINDS for sparse in (False, True)]
    tuned += [Case(kind, "passive") for kind in KINDS]
    strengths = search(
        model.compute, {case: _problem(model, case, partial(bare_run, case)) for case in tuned}
    )

    cases = [*tuned, *(Case(kind, "no sodium") for kind in KINDS)]
    cases += [knockout_case(*key) for key in product(KINDS, names[:-1])]
    cases += [case._replace(printed=True) for case in cases if "held" not in case.cell]
    runs, fields = {}, field_probes(model)
    for case in dict.fromkeys(cases):
        found = strengths.get(case) or strengths[Case(case.kind, "default", case.sparse)]
        strength = model.printed_strength(case.kind) if case.printed else found.strength
        cell, probes = cells[case[:2]], dict(fields)
        if case.cell in KNOCKOUTS and case == knockout_case(case.kind, case.cell, case.printed):
            probes |= _current_probes(model, cell, case.printed)
        runs[case] = model.run(cell, DURATION_MS, [drive(case, strength)], probes)
    quiet = {
        name: model.run(cells["junction", name], DURATION_MS, [], {"soma": model.soma})
        for name in KNOCKOUTS
    }
    results = model.compute.sweep([*runs.values(), *quiet.values()])
    responses = {case: Response(model, result) for case, result in zip(runs, results, strict=False)}
    at_rest = dict(zip(quiet, results[len(runs) :], strict=True))
    return Synchronous(model, strengths, responses, at_rest)


def _problem(model: Model, case: Case, run: Callable[[float], Run]) -> Problem:
    printed = model.printed_strength(case.kind)
    ceiling = printed if case.kind == "junction" else np.inf
    return Problem(run, _discharges, printed / 1.4 ** np.arange(16), printed, ceiling)


def _discharges(result: Result) -> float:
    """Spikes, and one more for a plateau; none if the first is too late for the paper's window."""
    if result.spike_times_ms.min(initial=np.inf) > ONSET_MS + WINDOW_MS - 10:
        return 0.0
    depolarised_ms = np.count_nonzero(result.traces["soma"] > _PLATEAU_MV) * result.time_ms[0]
    return len(result.spike_times_ms) + float(depolarised_ms > _PLATEAU_MS)


def _current_probes(model: Model, cell: Cell, hcn_only: bool) -> dict[str, Voltage | Currents]:
    sites = somato_basal(model)
    matrix = selection(cell, sites)
    sources = ["hcn"] if hcn_only else ["synaptic", "leak", "capacitive", *cell.channels]
    return {"voltage": Voltage(sites)} | {source: Currents(matrix, source) for source in sources}
