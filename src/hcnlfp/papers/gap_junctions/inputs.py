"""When and where input arrives, and the two ways in which it enters the cell."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from hcnlfp.arrays import Bools, Floats, Ints
from hcnlfp.cells.cell import Cell
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.linearised import impedance
from hcnlfp.engines.run import Conductance, Current, Run, Voltage
from hcnlfp.engines.waveforms import SynapticEvents
from hcnlfp.papers.gap_junctions.replay import Replay

KINDS = ("chemical", "junction")
EVENTS_A_CYCLE = 500
LARGEST_LOCAL_MV = 5.0
RISE_MS, DECAY_MS = 5.0, 25.0

# With the paper's 245 synapses, these weights take a partner from an EPSP to a pair of spikes.
_PARTNER_WEIGHTS_PS = np.geomspace(0.75, 20.0, 12).round(2)
_PARTNER_SYNAPSES = 245
_SITES_A_PARTNER = 2
_SHAPE_MS, _FADE_MS = 125.0, 25.0


@dataclass(frozen=True, eq=False)
class Events:
    """Event `k` reaches compartment `sites[k]` at `times_ms[k]`.

    If it is junctional, it has the waveform number `shapes[k]` of the partners.
    """

    times_ms: Floats
    sites: Ints
    shapes: Ints


def basal_sites(cell: Cell) -> Ints:
    return np.flatnonzero(cell.compartments.kind == "basal")


def scattered(rng: np.random.Generator, cell: Cell, times_ms: Floats) -> Events:
    """One event for each time, each at a random basal site and with a random waveform."""
    n_shapes = len(_PARTNER_WEIGHTS_PS) * _SITES_A_PARTNER
    sites = rng.choice(basal_sites(cell), len(times_ms))
    return Events(times_ms, sites, rng.integers(n_shapes, size=len(times_ms)))


def rhythmic(rng: np.random.Generator, cell: Cell, frequency_hz: float, n_cycles: int) -> Events:
    """500 events a cycle, spread about its middle with a deviation of a quarter of a cycle."""
    # One more cycle at each end supplies the tails that reach into the first and the last.
    middles = np.repeat(np.arange(-1, n_cycles + 1) + 0.5, EVENTS_A_CYCLE)
    cycles = rng.normal(middles, 0.25)
    return scattered(rng, cell, cycles[(cycles >= 0) & (cycles < n_cycles)] * 1000 / frequency_hz)


def chemical(events: Events, weight_ps: float) -> Conductance:
    """Excitatory synapses. Those on one compartment share a conductance, as they add linearly."""
    sites, columns = np.unique(events.sites, return_inverse=True)
    weights_us = np.full(len(sites), 1e-6 * weight_ps)
    waveform = SynapticEvents(events.times_ms, columns, weights_us, RISE_MS, DECAY_MS)
    return Conductance(sites, waveform, reversal_mv=0.0)


@dataclass(frozen=True, eq=False)
class Partners:
    """Waveforms from the dendrites of partner cells, with a peak of 1 and one value a step.

    `response_mv_na[site, shape]` is the largest local voltage that 1 nA of a waveform causes in
    the receiving cell, linearised about rest. It is NaN away from the basal tree.
    """

    shapes: Floats
    spiking: Bools
    dt_ms: float
    response_mv_na: Floats

    def peak_currents_na(self, events: Events, local_mv: float) -> Floats:
        """The scaling factors with which each junction alone moves its site by `local_mv`."""
        return local_mv / self.response_mv_na[events.sites, events.shapes]

    def junctional(self, events: Events, local_mv: float) -> Current:
        """The paper's junctions: electrode currents, shaped like the partners' voltages."""
        sites, columns = np.unique(events.sites, return_inverse=True)
        heights_na = self.peak_currents_na(events, local_mv)
        return Current(
            sites, Replay(self.shapes, events.times_ms, columns, events.shapes, heights_na)
        )

    def scaled_for(self, cell: Cell) -> "Partners":
        """The same waveforms, with the local responses of another receiving cell."""
        return replace(self, response_mv_na=_local_responses(cell, self.shapes, self.dt_ms))


def record_partners(
    compute: Compute, rng: np.random.Generator, cell: Cell, dt_ms: float
) -> Partners:
    """Give copies of the cell a synchronous volley, and record from their basal dendrites."""
    runs = []
    for weight_ps in _PARTNER_WEIGHTS_PS:
        volley = chemical(scattered(rng, cell, np.zeros(_PARTNER_SYNAPSES)), weight_ps)
        probes = {"v": Voltage(rng.choice(basal_sites(cell), _SITES_A_PARTNER))}
        duration_ms = dt_ms * round(_SHAPE_MS / dt_ms)
        runs.append(Run(cell, duration_ms, [volley], probes, dt_ms, sample_ms=dt_ms))
    results = compute.sweep(runs)
    deflection_mv = np.vstack([result.traces["v"] for result in results]) - cell.v_rest_mv
    peak_mv = deflection_mv.max(axis=1)
    fade = np.clip((_SHAPE_MS - results[0].time_ms) / _FADE_MS, 0, 1)
    shapes = deflection_mv / peak_mv[:, None] * fade
    return Partners(shapes, peak_mv > 40, dt_ms, _local_responses(cell, shapes, dt_ms))


def _local_responses(cell: Cell, shapes: Floats, dt_ms: float) -> Floats:
    stride = max(1, round(0.2 / dt_ms))
    coarse = shapes[:, ::stride]
    # The padding lets the response die away before the transform wraps it round.
    length = fft.next_fast_len(3 * coarse.shape[1], real=True)
    sites = basal_sites(cell)
    z_mohm = impedance(cell, sites, fft.rfftfreq(length, stride * dt_ms / 1000)).local_mohm
    response_mv_na = np.full((len(cell.compartments), len(shapes)), np.nan)
    for number, spectrum in enumerate(fft.rfft(coarse, length)):
        response_mv_na[sites, number] = np.abs(fft.irfft(z_mohm * spectrum, length)).max(axis=1)
    # Rounding keeps the last bits, which differ between machines, out of the cache's keys.
    return response_mv_na.round(3)
