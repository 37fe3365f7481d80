"""The paper's experiments on one cell: its impedance (Fig. 2) and its firing (Fig. 6)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hcnlfp.analysis.impedance import Profile, resonance
from hcnlfp.arrays import Floats
from hcnlfp.engines import linearised
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.run import Conductance, Result, Run, Voltage
from hcnlfp.engines.waveforms import SynapticEvents
from hcnlfp.papers.network.model import (
    FAST_AMPA,
    GABA,
    PRINTED,
    Trial,
    Values,
    external_spikes,
    microsiemens,
    network_cell,
)
from hcnlfp.papers.network.rules import RESONANCE_HZ

START_MV = -70.0
FREQUENCIES_HZ = np.r_[np.arange(0, 50, 0.25), np.geomspace(50, 1000, 30)]

_HOLDING_MV = np.arange(-80.0, -65.0)
_FIRING_MS = 5000.0
# The network's synapses rise at once; a rise far shorter than any time step is the same.
_RISE_MS = 1e-5


@dataclass(frozen=True, eq=False)
class Firing:
    """One cell's response to one train of inputs."""

    input_times_ms: Floats
    result: Result

    @property
    def rate_hz(self) -> float:
        return 1000 * len(self.result.spike_times_ms) / _FIRING_MS

    @property
    def variation(self) -> float:
        """The intervals' coefficient of variation after the first two; NaN if they are few."""
        intervals_ms = np.diff(self.result.spike_times_ms)[2:]
        return float(intervals_ms.std() / intervals_ms.mean()) if intervals_ms.size > 2 else np.nan


def impedance_profile(values: Values, gh: float, v_hold_mv: float) -> Profile:
    """The whole cell, linearised where a steady current holds it."""
    cell = replace(network_cell(values, gh), v_rest_mv=v_hold_mv, leak_reversal_mv=None)
    return Profile(FREQUENCIES_HZ, linearised.impedance(cell, [0], FREQUENCIES_HZ).local_mohm[0])


def impedance_by_voltage(values: Values) -> pd.DataFrame:
    """Without I_h, |Z| at 0 Hz and at its peak; with I_h, where the peak is and its sharpness."""
    rows = []
    for v_hold_mv in _HOLDING_MV:
        without_h = impedance_profile(values, 0.0, v_hold_mv).amplitude_mohm
        with_h = resonance(impedance_profile(values, 1.0, v_hold_mv))
        rows.append((without_h[0], without_h.max(), with_h.f_r_hz, with_h.q))
    columns = ["z_0_without_h_mohm", "z_max_without_h_mohm", "f_r_hz", "q"]
    return pd.DataFrame(rows, pd.Index(_HOLDING_MV, name="v_hold_mv"), columns)


def fitted_voltage_mv(by_voltage: pd.DataFrame) -> float:
    """The holding voltage whose resonance is nearest to the paper's."""
    return float((by_voltage.f_r_hz - RESONANCE_HZ).abs().idxmin())


def firing(compute: Compute, base: Trial) -> dict[str, Firing]:
    """An undriven cell alone, and with one external train through either kind of synapse."""
    values = base.values
    train = external_spikes(replace(base, duration_ms=_FIRING_MS, n_inhibitory=1))
    times_ms = train.times_ms + 1.0
    synapses = {
        "excitatory": (FAST_AMPA, PRINTED.ap_ps_um2),
        "inhibitory": (GABA, values.gaba_ie_ps_um2),
    }

    def respond(gh: float, kind: str = "") -> Firing:
        inputs = []
        if kind:
            receptor, density = synapses[kind]
            weights_us, columns = np.array([microsiemens(density)]), np.zeros(times_ms.size, int)
            events = SynapticEvents(times_ms, columns, weights_us, _RISE_MS, receptor.decay_ms)
            inputs.append(Conductance([0], events, receptor.reversal_mv))
        cell, probes = network_cell(values, gh), {"v": Voltage([0])}
        run = Run(cell, _FIRING_MS, inputs, probes, base.dt_ms, base.dt_ms, spike_threshold_mv=0.0)
        return Firing(times_ms if kind else times_ms[:0], compute.run(run))

    return {"alone_h": respond(1.0)} | {
        kind + suffix: respond(gh, kind)
        for suffix, gh in (("", 0.0), ("_h", 1.0))
        for kind in synapses
    }
