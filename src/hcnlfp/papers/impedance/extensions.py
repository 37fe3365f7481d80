"""Beyond the paper: the limits of the linear theory, and recordings from real cells."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hcnlfp.analysis.circuit import Circuit
from hcnlfp.analysis.impedance import MOHM_PER_MV_PA, Profile, resonance
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.waveforms import Chirp
from hcnlfp.files.chirps.read import read_recording
from hcnlfp.files.chirps.recording import Recording
from hcnlfp.papers.impedance.model import RCh
from hcnlfp.papers.impedance.protocols import Protocol, Response
from hcnlfp.papers.impedance.synthetic import synthetic_recording

AGREEMENT = 0.02
SWINGS_MV = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20)

FindFile = Callable[[str, str], Path | None]


@dataclass(frozen=True, eq=False)
class AmplitudeSeries:
    """Chirps of rising size, keyed by the peak swing that the linear theory predicts."""

    theory: Profile
    responses: dict[float, Response]

    @property
    def table(self) -> pd.DataFrame:
        """The largest error of the raw profile and the error of each measure, as fractions."""
        expected = asdict(resonance(self.theory))
        return pd.DataFrame(
            {
                "swing_mv": swing_mv,
                "chirp_pa": response.current_pa.max(),
                "profile_error": response.distance_from(self.theory),
            }
            | {
                f"{label}_error": getattr(response.measures, name) / expected[name] - 1
                for label, name in (("f_r", "f_r_hz"), ("z_max", "z_max_mohm"), ("q", "q"))
            }
            for swing_mv, response in self.responses.items()
        )

    def limit_mv(self, column: str, tolerance: float) -> float | None:
        """The swing at which an error first rises through `tolerance`, if it does."""
        table = self.table
        error = table[column].abs().to_numpy()
        over = np.flatnonzero(error > tolerance)
        if over.size == 0 or over[0] == 0:
            return None
        pair = slice(over[0] - 1, over[0] + 1)
        return float(np.interp(tolerance, error[pair], table.swing_mv[pair]))


def amplitude_series(compute: Compute, model: RCh) -> AmplitudeSeries:
    theory, cell = model.theory(), model.cell()
    pa_per_mv = MOHM_PER_MV_PA / theory.amplitude_mohm.max()
    protocols = [Protocol(float(f"{swing_mv * pa_per_mv:.3g}")) for swing_mv in SWINGS_MV]
    results = compute.sweep(protocol.run(cell) for protocol in protocols)
    responses = map(Protocol.read, protocols, results)
    return AmplitudeSeries(theory, dict(zip(SWINGS_MV, responses, strict=True)))


def first_recording(find: FindFile, seed: int) -> Recording:
    """The eFEL project's chirp response, or a resonant circuit with little noise."""
    file = find("impedance.txt", "a synthetic resonant recording")
    if file:
        return read_recording(file)
    circuit, chirp_pa = Circuit(80, 250, 140, 70), Chirp(150, 30, 5000, 100)
    return synthetic_recording("synthetic resonant cell", circuit, chirp_pa, 0.15, seed=seed)


def second_recording(find: FindFile, seed: int) -> Recording:
    """The pyABF project's three sweeps, or a barely resonant circuit with much noise."""
    stand_in = "a synthetic noisy recording"
    file = find("171116sh_0017.abf", stand_in)
    if file and find("sine sweep magnitude 20.abf", stand_in):
        return read_recording(file)
    circuit, chirp_pa = Circuit(170, 300, 1500, 100, 15), Chirp(20, 30, 10_000, 100)
    return synthetic_recording("synthetic noisy cell", circuit, chirp_pa, 0.5, 3, seed)
