"""Figs. 1 and 2: a real inductor, and the h channel in its place."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from hcnlfp.analysis.circuit import Circuit
from hcnlfp.analysis.impedance import Profile
from hcnlfp.arrays import Floats
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.run import Current, Run, Voltage
from hcnlfp.engines.waveforms import Sine
from hcnlfp.papers.impedance.model import FREQUENCIES_HZ, RCh
from hcnlfp.papers.impedance.protocols import PA_PER_NA, PAPER_DT_MS, Protocol, measure

_SINE_HZ = (7, 27, 67)
_SINE_HOLD_MV = -75.0

_SINE_PA = 50.0
_SINE_SETTLING_MS = 1000.0
_SINE_MEASURED_MS = 1000.0


def rcl_profiles(inductances_megahenry: list[float]) -> dict[float, Profile]:
    """The circuit of Fig. 1A for each inductance: 10 GΩ, 90 pF and R_L = 100 MΩ."""
    r_l_mohm = 100.0
    return {
        inductance: Circuit(1e4, 90.0, r_l_mohm, 1000 * inductance / r_l_mohm).profile(
            FREQUENCIES_HZ
        )
        for inductance in inductances_megahenry
    }


def dissect(compute: Compute, model: RCh, protocol: Protocol) -> dict[str, Profile]:
    """The model without its h channels (RC), without its capacitance (Rh), and whole (RCh)."""
    parts = {"RC": model.but(gh_us_cm2=0), "Rh": model.but(cm_uf_cm2=0), "RCh": model}
    responses = measure(compute, list(parts.values()), protocol)
    return {name: response.profile for name, response in zip(parts, responses, strict=True)}


def by_conductance(
    compute: Compute, model: RCh, protocol: Protocol, gh_us_cm2: list[float]
) -> dict[float, Profile]:
    responses = measure(compute, [model.but(gh_us_cm2=gh) for gh in gh_us_cm2], protocol)
    return {gh: response.profile for gh, response in zip(gh_us_cm2, responses, strict=True)}


@dataclass(frozen=True, eq=False)
class SineResponse:
    """A sinusoid switched on at time 0; `lead_deg` is the voltage's steady lead over it."""

    time_ms: Floats
    current_pa: Floats
    voltage_mv: Floats
    lead_deg: float


def conductance_for_crossover(crossover_hz: float) -> float:
    """The ḡ_h, to 10 µS/cm², at which the paper's cell has this crossover at -75 mV."""

    def phase_rad(gh_us_cm2: float) -> float:
        circuit = RCh(gh_us_cm2, v_hold_mv=_SINE_HOLD_MV).circuit()
        return float(circuit.profile(np.array([crossover_hz])).phase_rad[0])

    return round(brentq(phase_rad, 1, 1e5), -1)


def sinusoids(compute: Compute, model: RCh) -> dict[int, SineResponse]:
    """Fig. 2G: 100 pA from peak to peak, at each of the paper's three frequencies."""
    sines = [Sine(_SINE_PA / PA_PER_NA, frequency_hz) for frequency_hz in _SINE_HZ]
    cell, duration_ms = model.cell(), _SINE_SETTLING_MS + _SINE_MEASURED_MS
    results = compute.sweep(
        Run(cell, duration_ms, [Current([0], sine)], {"v": Voltage([0])}, PAPER_DT_MS, 0.1)
        for sine in sines
    )
    responses = {}
    for frequency_hz, sine, result in zip(_SINE_HZ, sines, results, strict=True):
        time_ms, voltage_mv = result.time_ms, result.traces["v"][0].astype(float)
        current_pa = PA_PER_NA * sine.at(time_ms - PAPER_DT_MS / 2)
        steady = time_ms > _SINE_SETTLING_MS + PAPER_DT_MS
        cycle = steady * np.exp(-2e-3j * np.pi * frequency_hz * time_ms)
        ratio = (voltage_mv - model.v_hold_mv) @ cycle / (current_pa @ cycle)
        lead_deg = float(np.degrees(np.angle(ratio)))
        responses[frequency_hz] = SineResponse(time_ms, current_pa, voltage_mv, lead_deg)
    return responses
