"""Each contact is active once, at a random time in a long or a short window: Figs. 4 and S5."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from hcnlfp.arrays import Floats
from hcnlfp.engines.run import Currents
from hcnlfp.papers.gap_junctions import inputs
from hcnlfp.papers.gap_junctions.cell import variant
from hcnlfp.papers.gap_junctions.electrodes import as_lfp
from hcnlfp.papers.gap_junctions.model import Model
from hcnlfp.papers.gap_junctions.synchronous import Synchronous, knockout_case

WINDOWS_MS = {"low": 410.5, "high": 52.45}
CELLS = ("default", "no sodium")

_DISTANCES_UM = (55, 97, 152)
_ONSET_MS, _DURATION_MS = 50.0, 600.0


class Barrage(NamedTuple):
    """`printed` takes the printed strength, not the one at which a volley gives one spike."""

    kind: str
    rate: str
    cell: str
    printed: bool

    @classmethod
    def default(cls, kind: str, rate: str, cell: str) -> "Barrage":
        """The paper prints a weight for synapses, but only a criterion for junctions."""
        return cls(kind, rate, cell, kind == "chemical")


@dataclass(frozen=True, eq=False)
class Asynchronous:
    """LFPs in µV at three electrodes, nearest first. The window opens at time 0."""

    time_ms: Floats
    distance_um: Floats
    lfp_uv: Mapping[Barrage, Floats]
    n_spikes: Mapping[Barrage, int]

    def power_uv2(self, barrage: Barrage) -> Floats:
        return np.var(self.lfp_uv[barrage], axis=1)

    def negative_share(self, barrage: Barrage) -> float:
        """How much of the peak-to-peak range lies below the resting level, on average."""
        lfp_uv = self.lfp_uv[barrage]
        return float(np.mean(-lfp_uv.min(axis=1) / np.ptp(lfp_uv, axis=1)))


def simulate(model: Model, volleys: Synchronous) -> Asynchronous:
    p = model.parameters
    chosen = [model.grid.nearest(distance_um) for distance_um in _DISTANCES_UM]
    probes = {"field": Currents(model.grid.lead_uv_na[chosen])}
    cells = {name: variant(model.cell, name) for name in CELLS}
    runs = {}
    for barrage in map(Barrage._make, product(inputs.KINDS, WINDOWS_MS, CELLS, (False, True))):
        kind, rate, name, printed = barrage
        count = p.n_synapses if kind == "chemical" else p.n_junctions_sparse
        rng = model.rng("random", kind, rate)
        events = inputs.scattered(rng, model.cell, _ONSET_MS + WINDOWS_MS[rate] * rng.random(count))
        tuned = volleys.strengths[knockout_case(kind)].strength
        drive = model.drive(kind, events, model.printed_strength(kind) if printed else tuned)
        runs[barrage] = model.run(cells[name], _DURATION_MS, [drive], probes)
    results = dict(zip(runs, model.compute.sweep(runs.values()), strict=True))
    time_ms = next(iter(results.values())).time_ms - _ONSET_MS
    return Asynchronous(
        time_ms,
        model.grid.distance_um[chosen],
        {barrage: as_lfp(time_ms, result.traces["field"]) for barrage, result in results.items()},
        {barrage: len(result.spike_times_ms) for barrage, result in results.items()},
    )
