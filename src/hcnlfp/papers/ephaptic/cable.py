"""The sealed cable in the potential V_e = sin(ΩX + φ), in closed form: Eqs. 5-7.

Lengths are in units of the length constant, and potentials in units of the amplitude of V_e.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hcnlfp.arrays import Complexes, Floats


class Response(NamedTuple):
    """V_m, E_m = −V_m′ and CSD_m = −V_m″ at each position, as phasors over the spatial phase φ.

    `at_phase` gives the values for one φ, and `abs` their amplitude over all φ.
    """

    v_m: Complexes
    e_m: Complexes
    csd_m: Complexes


def at_phase(phasor: Complexes, phase_deg: float) -> Floats:
    return (phasor * np.exp(1j * np.radians(phase_deg))).imag


def closed_form(x: Floats, omega: float, length: float) -> Response:
    """The stationary response. It neither overflows nor cancels for L from 0.001 to 1,000."""
    v_m, slope = _solution(x, omega, length, 1.0)
    return Response(v_m, -slope, -v_m - omega**2 * np.exp(1j * omega * x))


def oscillating_amplitude(x: Floats, omega: float, length: float, omega_tau: float) -> Floats:
    """Amplitude of V_m in V_e = sin(ωt)·sin(ΩX), where `omega_tau` is ω times τ_m."""
    q = np.sqrt(1 + 1j * omega_tau)
    return np.abs(_solution(x, omega, length, q)[0] - _solution(x, -omega, length, q)[0]) / 2


def _solution(x: Floats, omega: float, length: float, q: complex) -> tuple[Complexes, Complexes]:
    """V_m and V_m′ for V_e = exp(iΩX) and V_i″ = q²(V_i − V_e), from decaying exponentials only."""

    def from_end(distance: Floats, sign: int) -> Complexes:
        # cosh (sign +1) or sinh (sign −1) of q(L − distance), over sinh(qL)
        echo = np.expm1(-2 * q * (length - distance))
        return np.exp(-q * distance) * (1 + sign + sign * echo) / -np.expm1(-2 * q * length)

    wave, far_end = np.exp(1j * omega * x), np.exp(1j * omega * length)
    gain = omega / (omega**2 + q**2)
    value = -omega * wave + 1j * q * (from_end(x, 1) - far_end * from_end(length - x, 1))
    slope = omega**2 * wave + q**2 * (from_end(x, -1) + far_end * from_end(length - x, -1))
    return gain * value, -1j * gain * slope


def peak_amplitudes(omega: float, length: float) -> Floats:
    """The largest |V_m|, |E_m|/Ω and |CSD_m|/Ω² over position and phase."""
    # The amplitudes are symmetric about the middle, and constant far from the ends.
    reach = min(length / 2, 12.0)
    near_end = np.linspace(0, min(reach, 4 * np.pi / omega), 201)
    x = np.concatenate([near_end, np.linspace(0, reach, 101)])
    return np.abs(closed_form(x, omega, length)).max(axis=1) / omega ** np.arange(3)


@dataclass(frozen=True, eq=False)
class Bounds:
    """`peak_amplitudes` on a grid: every array has a row an ΩL and a column an Ω."""

    omega: Floats
    omega_length: Floats
    v_m: Floats
    e_m: Floats
    csd_m: Floats

    def table(self) -> dict[str, Floats]:
        names = ("omega", "omega_length", "v_m_per_v0", "e_m_per_omega", "csd_m_per_omega2")
        return {
            name: values.ravel() for name, values in zip(names, vars(self).values(), strict=True)
        }


def bounds() -> Bounds:
    """Peak amplitudes over four decades of Ω and three of ΩL."""
    # The edges of the claims' regions are on the grid, from inside, as is the short cable's peak.
    omegas = np.union1d(np.geomspace(0.1, 1000, 57), [0.499, 3.001, 5.0])
    products = np.union1d(np.geomspace(0.1, 100, 91), [0.999, 3.001, *np.arange(3.9, 4.3, 0.01)])
    omega, omega_length = np.meshgrid(omegas, products)
    peaks = [peak_amplitudes(o, p / o) for o, p in zip(omega.flat, omega_length.flat, strict=True)]
    return Bounds(omega, omega_length, *np.transpose(peaks).reshape(3, *omega.shape))
