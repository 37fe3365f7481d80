"""The straight and the forked cable in NEURON: Figs. 2, 3 and 6A."""

from dataclasses import dataclass

import numpy as np

from hcnlfp.arrays import Complexes, Floats
from hcnlfp.cells.cell import Cell
from hcnlfp.cells.compartments import Compartments
from hcnlfp.cells.morphology import Morphology, Section
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.run import Field, Run, Voltage
from hcnlfp.engines.waveforms import Sine
from hcnlfp.papers.ephaptic import cable
from hcnlfp.papers.ephaptic.passive import Membrane, stationary

PHASES_DEG = (0, 90, 180, 270)
_DIAMETER_UM = 2.0
_LONGEST_SECTION = 2_000  # compartments; NEURON allows at most 32,767
_STEPS_A_CYCLE = 500


@dataclass(frozen=True, eq=False)
class Straight:
    """NEURON's V_m at positions `x`, both ends included, in a row for each of `PHASES_DEG`."""

    omega: float
    length: float
    x: Floats
    v_m: Floats

    @property
    def theory(self) -> cable.Response:
        return cable.closed_form(self.x, self.omega, self.length)

    @property
    def amplitude(self) -> Floats:
        """The cable is linear, so two phases in quadrature give the largest V_m of any phase."""
        return np.hypot(self.v_m[0], self.v_m[1])

    @property
    def error(self) -> float:
        """The largest difference from the closed form, in units of v₀."""
        exact = [cable.at_phase(self.theory.v_m, phase_deg) for phase_deg in PHASES_DEG]
        return float(np.abs(self.v_m - exact).max())


def _cylinder(length: float, diameter_um: float, parent: int, membrane: Membrane) -> Section:
    length_um = length * float(membrane.lambda_um(diameter_um))
    points = np.array([[0, 0, 0, diameter_um], [length_um, 0, 0, diameter_um]])
    return Section("cable", "soma", points, parent)


def _straight_cell(length: float, count: int, membrane: Membrane) -> tuple[Cell, Floats]:
    """A cable of at least `count` compartments, and their centres in length constants."""
    n_sections = -(-count // _LONGEST_SECTION)
    counts = (-(-count // n_sections),) * n_sections
    sections = (
        _cylinder(length / n_sections, _DIAMETER_UM, number - 1, membrane)
        for number in range(n_sections)
    )
    cell = membrane.cell(Compartments(Morphology("cable", tuple(sections)), counts))
    return cell, (np.arange(sum(counts)) + 0.5) * length / sum(counts)


def straight(omega: float, length: float, compute: Compute, count: int | None = None) -> Straight:
    """The cable in `count` compartments; by default enough for both λ and the wavelength."""
    count = count or int(max(200, 15 * length, 5 * omega * length, min(20 * omega * length, 4000)))
    cell, centres = _straight_cell(length, count, Membrane())
    x = np.concatenate([[0], centres, [length]])
    v_e = np.sin(omega * x + np.radians(PHASES_DEG)[:, None])
    v_i = stationary(cell, v_e[:, 1:-1], compute) + v_e[:, 1:-1]
    # No current flows at a sealed end, so its interior is at that of the last compartment.
    return Straight(omega, length, x, np.pad(v_i, ((0, 0), (1, 1)), mode="edge") - v_e)


@dataclass(frozen=True, eq=False)
class Fork:
    """Phasors along the parent and the two daughters (rows), at distances `x` from the root."""

    angles_deg: tuple[float, float]
    x: Floats
    response: cable.Response


def fork(angles_deg: tuple[float, float], compute: Compute, count: int = 100) -> Fork:
    """A parent along the field with two daughters at these angles to it; L = 1 and Ω = π.

    Each branch is half a length constant long, and the diameters obey Rall's 3/2 rule.
    """
    membrane, thin_um = Membrane(), _DIAMETER_UM / 2 ** (2 / 3)
    branches = ((_DIAMETER_UM, -1), (thin_um, 0), (thin_um, 0))
    sections = tuple(_cylinder(0.5, *branch, membrane) for branch in branches)
    cell = membrane.cell(Compartments(Morphology("fork", sections), (count,) * 3))
    along = (np.arange(count) + 0.5) * 0.5 / count
    # The field is fixed in space, and a daughter's own length constant is the shorter one.
    advance = np.sqrt(thin_um / _DIAMETER_UM) * np.cos(np.radians(angles_deg))
    angle = np.pi * np.concatenate([along, *(0.5 + share * along for share in advance)])
    real, imaginary = stationary(cell, np.array([np.cos(angle), np.sin(angle)]), compute)
    v_m = (real + 1j * imaginary).reshape(3, count)
    e_m = _minus_slope(v_m, along)
    x = np.array([along, 0.5 + along, 0.5 + along])
    return Fork(angles_deg, x, cable.Response(v_m, e_m, -_minus_slope(e_m, along)))


def _minus_slope(values: Complexes, x: Floats) -> Complexes:
    return -np.gradient(values, x, axis=-1, edge_order=2)


@dataclass(frozen=True, eq=False)
class Oscillating:
    """Amplitude of V_m along a cable with L = 1 in sin(2πft)·sin(πX), a row for each frequency."""

    frequencies_hz: tuple[float, ...]
    x: Floats
    simulated: Floats
    theory: Floats


def oscillating(membrane: Membrane, compute: Compute) -> Oscillating:
    frequencies_hz = (0.0, 100.0, 200.0)
    cell, x = _straight_cell(1.0, 101, membrane)
    profile = np.sin(np.pi * x)
    simulated = [np.abs(stationary(cell, np.array([profile, -profile]), compute)[0])]
    for frequency_hz in frequencies_hz[1:]:
        period_ms = 1000 / frequency_hz
        dt_ms = period_ms / _STEPS_A_CYCLE
        # The transient is a higher mode of the cable, which decays many times faster than τ_m.
        duration_ms = period_ms * (1 + np.ceil(membrane.tau_ms / period_ms))
        field = Field(profile[None], Sine(1.0, frequency_hz))
        run = Run(cell, duration_ms, [field], {"v": Voltage(range(len(x)))}, dt_ms, 5 * dt_ms)
        last_cycle = compute.run(run).traces["v"][:, -_STEPS_A_CYCLE // 5 :]
        simulated.append(np.ptp(last_cycle, axis=1) / 2)
    theory = [
        cable.oscillating_amplitude(x, np.pi, 1.0, 2e-3 * np.pi * frequency_hz * membrane.tau_ms)
        for frequency_hz in frequencies_hz
    ]
    return Oscillating(frequencies_hz, x, np.array(simulated), np.array(theory))
