"""The CA1 cell in potentials that are sinusoidal in space: Figs. 5 and 6B."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hcnlfp.arrays import Complexes, Floats
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.run import Field, Run, Voltage
from hcnlfp.engines.waveforms import Sine
from hcnlfp.papers.ephaptic import cable
from hcnlfp.papers.ephaptic.passive import periodic, stationary
from hcnlfp.papers.ephaptic.sections import ROLES, Pyramid

WAVELENGTHS_MM = (6.25, 1.0, 0.2)
PRINTED_RA_OHM_CM = 20.0
_STEPS_A_CYCLE = 500


def _wave(pyramid: Pyramid, wavelength_mm: float) -> Complexes:
    return np.exp(2e-3j * np.pi * pyramid.height_um / wavelength_mm)


@dataclass(frozen=True, eq=False)
class Standing:
    """Phasors over the spatial phase (see `cable.at_phase`) for every compartment, in mV."""

    pyramid: Pyramid
    wavelength_mm: float
    v_e: Complexes
    v_m: Complexes

    def along(self, role: str, order: int = 0, outside: bool = False) -> Complexes:
        """Potential (order 0), field (1) or source density (2) along a section, in mV and mm."""
        values = (self.v_e if outside else self.v_m)[self.pyramid.sites(role)]
        if order < 2:
            return -self.pyramid.slope_per_mm(role, values) if order else values
        step_mm = 1e-3 * self.pyramid.section(role).length_um / len(values)
        return -np.pad(np.diff(values, 2), 1, "edge") / step_mm**2

    def spread_mv(self, role: str) -> float:
        """The largest difference of V_m between two places on a section, at any phase."""
        v_m = self.along(role)
        return float(np.abs(v_m[:, None] - v_m).max())


def standing_waves(pyramid: Pyramid, compute: Compute) -> list[Standing]:
    """The cell in stationary potentials of 1 mV at the paper's three wavelengths."""
    waves = np.array([_wave(pyramid, wavelength_mm) for wavelength_mm in WAVELENGTHS_MM])
    real, imaginary = np.split(stationary(pyramid.cell, np.r_[waves.real, waves.imag], compute), 2)
    rows = zip(WAVELENGTHS_MM, waves, real + 1j * imaginary, strict=True)
    return [Standing(pyramid, *row) for row in rows]


def _centring(pyramid: Pyramid, role: str, node: bool = False) -> Floats:
    """Weights of cos and sin that put a crest of the 1 mm wave, or a node, mid-section."""
    turn = _wave(pyramid, 1.0)[pyramid.middle(role)] * (1j if node else 1)
    return np.array([turn.real, turn.imag])


def _frequency_hz(pyramid: Pyramid, root: Floats) -> Floats:
    return np.square(root) / (2e-3 * np.pi * pyramid.membrane.tau_ms)


def steady_attenuation(pyramid: Pyramid, roots: Floats, node: bool = False) -> pd.DataFrame:
    """ε of Eq. 4 after transients, in the frequency domain, at these values of √(2πf·τ_m)."""
    wave = _wave(pyramid, 1.0)
    frequencies_hz = _frequency_hz(pyramid, np.r_[0, roots])
    phasors = periodic(pyramid.cell, np.array([wave.real, wave.imag]), frequencies_hz)
    columns = {}
    for role in ROLES:
        centred = _centring(pyramid, role, node) @ phasors[:, :, pyramid.sites(role)]
        amplitude = np.abs(centred).max(axis=1)
        columns[role] = 1 - amplitude[1:] / amplitude[0]
    return pd.DataFrame(columns, index=pd.Index(roots, name="root_omega_tau"))


def single_cycle_attenuation(waves: Standing, roots: Floats, compute: Compute) -> pd.DataFrame:
    """ε as the paper measured it: one cycle from rest, stepped in time."""
    pyramid, rows = waves.pyramid, []
    probes = {role: Voltage(pyramid.sites(role)) for role in ROLES}
    for frequency_hz in _frequency_hz(pyramid, roots):
        period_ms = 1000 / frequency_hz
        dt_ms = period_ms / _STEPS_A_CYCLE
        fields = [
            Field(part[None], Sine(1.0, frequency_hz)) for part in (waves.v_e.real, waves.v_e.imag)
        ]
        pair = compute.sweep(
            Run(pyramid.cell, period_ms, [f], probes, dt_ms, 5 * dt_ms) for f in fields
        )
        row = {}
        for role in ROLES:
            weights, still = _centring(pyramid, role), waves.along(role)
            moving = np.tensordot(weights, [result.traces[role] for result in pair], axes=1)
            still_range = 2 * np.abs(weights @ [still.real, still.imag]).max()
            row[role] = 1 - np.ptp(moving, axis=1).max() / still_range
        rows.append(row)
    return pd.DataFrame(rows, index=pd.Index(roots, name="root_omega_tau"))


def _bare_attenuation(pyramid: Pyramid, root: float) -> pd.Series:
    """ε of an infinite cable along the field, with each section's mean diameter."""
    compartments = pyramid.cell.compartments
    diameters_um = np.array([compartments.diameter_um[pyramid.sites(r)].mean() for r in ROLES])
    omega = 2e-3 * np.pi * pyramid.membrane.lambda_um(diameters_um)
    return pd.Series(1 - (omega**2 + 1) / np.abs(omega**2 + 1 + 1j * root**2), ROLES)


@dataclass(frozen=True, eq=False)
class Attenuation:
    """ε by section (columns) against √(2πf·τ_m); `readings` has it at 5 for each reading."""

    stepped: pd.DataFrame
    steady: pd.DataFrame
    cable: Floats
    readings: pd.DataFrame


def attenuation(waves: Standing, compute: Compute) -> Attenuation:
    """Low-pass filtering of the 1 mm wave, by both methods and under the other readings."""
    pyramid, roots, five = waves.pyramid, np.linspace(0.1, 6, 60), np.array([5.0])
    stepped = single_cycle_attenuation(waves, np.array([0.5, 1.0, 2.0, 3.0, 4.0, 5.0]), compute)
    x = np.linspace(0, 1, 101)
    peaks = np.array([cable.oscillating_amplitude(x, np.pi, 1.0, r**2).max() for r in [0, *roots]])
    printed = replace(pyramid, membrane=replace(pyramid.membrane, ra_ohm_cm=PRINTED_RA_OHM_CM))
    readings = {
        "crest on the section, one cycle": stepped.loc[5.0],
        "crest on the section, steady state": steady_attenuation(pyramid, five).loc[5.0],
        "node on the section, steady state": steady_attenuation(pyramid, five, True).loc[5.0],
        "crest, steady state, R_a as printed": steady_attenuation(printed, five).loc[5.0],
        "node, steady state, R_a as printed": steady_attenuation(printed, five, True).loc[5.0],
        "the section alone, straight and endless": _bare_attenuation(pyramid, 5.0),
    }
    return Attenuation(
        stepped,
        steady_attenuation(pyramid, roots),
        1 - peaks[1:] / peaks[0],
        pd.DataFrame(readings).T.rename_axis("reading"),
    )
