"""The paper's chirp, delivered to model cells and read as an experimenter would."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Self

import numpy as np

from hcnlfp.analysis.impedance import (
    MOHM_PER_MV_PA,
    REFERENCE_HZ,
    Profile,
    Resonance,
    chirp_profile,
    resonance,
)
from hcnlfp.arrays import Floats
from hcnlfp.cells.cell import Cell
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.run import Current, Result, Run, Voltage
from hcnlfp.engines.waveforms import Chirp, Step
from hcnlfp.papers.impedance.model import TOP_HZ, RCh
from hcnlfp.papers.impedance.parameters import Parameters

PA_PER_NA = 1000.0
PAPER_DT_MS = 0.025
_SMOOTHING_HZ = 0.25
_QUICK_DT_MS = 0.2
_SAMPLE_MS = 1.0
_REST_MS = 50.0
# The cell is left to settle, because a record cut off in mid-swing ripples in frequency.
_SETTLING_MS = 950.0
_STEP_PA = -100.0
_STEADY_MS = 4000.0


@dataclass(frozen=True, eq=False)
class Response:
    """A chirp and the voltage that it caused; all arrays have shape (samples,)."""

    time_ms: Floats
    current_pa: Floats
    voltage_mv: Floats

    @cached_property
    def profile(self) -> Profile:
        return self.smoothed(_SMOOTHING_HZ)

    def smoothed(self, smoothing_hz: float) -> Profile:
        """The Fourier ratio after a Gaussian of this SD; 0 leaves it raw."""
        return chirp_profile(self.current_pa, self.voltage_mv, _SAMPLE_MS, TOP_HZ, smoothing_hz)

    @cached_property
    def measures(self) -> Resonance:
        return resonance(self.profile)

    def distance_from(self, theory: Profile) -> float:
        """The largest |Z/Z_theory - 1| of the raw ratio, from 0.5 Hz to the end of `theory`."""
        raw = self.smoothed(0.0)
        band = (raw.frequency_hz >= REFERENCE_HZ) & (raw.frequency_hz <= theory.frequency_hz[-1])
        expected_mohm = np.interp(raw.frequency_hz[band], theory.frequency_hz, theory.z_mohm)
        return float(np.abs(raw.z_mohm[band] / expected_mohm - 1).max())


@dataclass(frozen=True)
class Protocol:
    """A sine that sweeps from 0 to 25 Hz. The defaults are the paper's Chirp25."""

    amplitude_pa: float = Parameters.chirp_pa
    dt_ms: float = PAPER_DT_MS
    sweep_ms: float = 25_000.0

    @classmethod
    def for_sweeps(cls, parameters: Parameters) -> Self:
        """Quick scale takes longer steps through the same chirp."""
        return cls(
            parameters.chirp_pa, PAPER_DT_MS if parameters.scale == "paper" else _QUICK_DT_MS
        )

    def run(self, cell: Cell, site: int = 0) -> Run:
        return Run(
            cell,
            _REST_MS + self.sweep_ms + _SETTLING_MS,
            [Current([site], self._chirp_na)],
            {"local": Voltage([site])},
            self.dt_ms,
            _SAMPLE_MS,
        )

    def read(self, result: Result) -> Response:
        # The current that drove a step is the one in its middle.
        current_pa = PA_PER_NA * self._chirp_na.at(result.time_ms - self.dt_ms / 2)
        return Response(result.time_ms, current_pa, result.traces["local"][0])

    @property
    def _chirp_na(self) -> Chirp:
        return Chirp(self.amplitude_pa / PA_PER_NA, TOP_HZ, self.sweep_ms, _REST_MS)


def chirp(compute: Compute, model: RCh, protocol: Protocol) -> Response:
    """One chirp, on the reference engine."""
    return protocol.read(compute.run(protocol.run(model.cell())))


@dataclass(frozen=True, eq=False)
class Measurement:
    """What a chirp and a -100 pA step reveal about one cell."""

    profile: Profile
    r_in_mohm: float

    @property
    def values(self) -> dict[str, float]:
        """The five measures of the paper's Table 1."""
        return {"r_in_mohm": self.r_in_mohm} | asdict(resonance(self.profile))


def step_run(cell: Cell, site: int, duration_ms: float, dt_ms: float) -> Run:
    """The paper's -100 pA step, from time 0."""
    step = Current([site], Step(_STEP_PA / PA_PER_NA))
    return Run(cell, duration_ms, [step], {"local": Voltage([site])}, dt_ms, _SAMPLE_MS)


def step_response_mohm(cell: Cell, result: Result) -> Floats:
    """The change in voltage during `step_run`, divided by the current."""
    return MOHM_PER_MV_PA * (result.traces["local"][0].astype(float) - cell.v_rest_mv) / _STEP_PA


def measure(compute: Compute, models: Sequence[RCh], protocol: Protocol) -> list[Measurement]:
    """The same chirp and step into each model."""
    cells = [model.cell() for model in models]
    steps = [step_run(cell, 0, _STEADY_MS, protocol.dt_ms) for cell in cells]
    results = compute.sweep([*map(protocol.run, cells), *steps])
    return [
        Measurement(protocol.read(swept).profile, float(step_response_mohm(cell, stepped)[-1]))
        for cell, swept, stepped in zip(cells, results, results[len(cells) :], strict=False)
    ]
