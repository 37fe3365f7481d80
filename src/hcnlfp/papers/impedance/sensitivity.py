"""Fig. 3 and Table 1: how each measure depends on each parameter."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hcnlfp.engines.compute import Compute
from hcnlfp.papers.impedance.labels import SYMBOL
from hcnlfp.papers.impedance.model import RCh
from hcnlfp.papers.impedance.protocols import Measurement, Protocol, measure

ARCHIVED_GH_US_CM2 = 500
LOWER_GH_US_CM2 = 200
ZERO_PHI_L_RAD_HZ = 0.01
"""A chirp's ripple leaves less than this where the true inductive phase is zero."""

MEASURES = ("r_in_mohm", "z_max_mohm", "f_r_hz", "q", "phi_l_rad_hz")

# The ranges of the authors' archived model, in the order of panels C to H.
_RANGES = {
    "gh_us_cm2": (0, 1000),
    "v_hold_mv": (-120, -30),
    "v_half_mv": (-130, -20),
    "tau_h_ms": (1, 200),
    "rm_kohm_cm2": (1, 200),
    "cm_uf_cm2": (0.1, 3),
}
_CHIRPS_A_SWEEP = {"quick": 8, "paper": 15}
_THEORY_POINTS = 91
_REVERSAL = 0.05
_RESONANT_Q = 1.05

_UP, _DOWN, _FLAT, _BELL, _TURNS = (
    "increase",
    "decrease",
    "no change",
    "bell-shaped",
    "non-monotonic",
)
_TABLE_1 = {
    "v_hold_mv": (_UP, _UP, _BELL, _BELL, _BELL),
    "rm_kohm_cm2": (_UP, _UP, _DOWN, _UP, _UP),
    "cm_uf_cm2": (_FLAT, _DOWN, _DOWN, _DOWN, _DOWN),
    "gh_us_cm2": (_DOWN, _DOWN, _UP, _UP, _UP),
    "v_half_mv": (_DOWN, _DOWN, _BELL, _BELL, _BELL),
    "tau_h_ms": (_FLAT, _UP, _DOWN, _TURNS, _TURNS),
}


@dataclass(frozen=True, eq=False)
class Sweep:
    """The five measures against one parameter: simulated, and more finely from theory.

    Both tables have a column for the parameter and one for `gh_us_cm2`.
    """

    parameter: str
    simulated: pd.DataFrame
    theory: pd.DataFrame

    def curves(self, quantity: str, theory: bool = False) -> dict[float, pd.Series]:
        """The measure against the parameter, for each conductance at which it was swept."""
        table = self.theory if theory else self.simulated
        if self.parameter == "gh_us_cm2":
            return {ARCHIVED_GH_US_CM2: table.set_index(self.parameter)[quantity]}
        return {
            gh: rows.set_index(self.parameter)[quantity] for gh, rows in table.groupby("gh_us_cm2")
        }


def sweep_all(compute: Compute, model: RCh, protocol: Protocol, scale: str) -> dict[str, Sweep]:
    """Vary each parameter of `model` in turn, at both conductances of Fig. 3."""
    sweeps = {}
    for name in _RANGES:
        settings = _settings(name, _CHIRPS_A_SWEEP[scale])
        found = measure(compute, [model.but(**setting) for setting in settings], protocol)
        simulated = [s | result.values for s, result in zip(settings, found, strict=True)]
        theory = [s | _in_theory(model.but(**s)) for s in _settings(name, _THEORY_POINTS)]
        sweeps[name] = Sweep(name, pd.DataFrame(simulated), pd.DataFrame(theory))
    return sweeps


def _in_theory(model: RCh) -> dict[str, float]:
    profile = model.theory()
    return Measurement(profile, float(profile.amplitude_mohm[0])).values


def _settings(name: str, count: int) -> list[dict[str, float]]:
    low, high = _RANGES[name]
    spaced = np.geomspace(low, high, count) if low > 0 else np.linspace(low, high, count)
    values = [round(float(value), 3) for value in spaced]
    if name == "gh_us_cm2":
        return [{name: value} for value in values]
    conductances = (LOWER_GH_US_CM2, ARCHIVED_GH_US_CM2)
    return [{"gh_us_cm2": gh, name: value} for gh in conductances for value in values]


def trend(values: ArrayLike, floor: float = 0.0) -> str:
    """A curve's shape in Table 1's words. A move counts if it exceeds 5% and also `floor`."""
    curve = np.asarray(values, float)
    moves: list[int] = []
    low = high = curve[0] if curve.size else 0.0
    for value in curve:
        low, high = min(low, value), max(high, value)
        if moves[-1:] != [1] and value - low > max(floor, _REVERSAL * abs(low)):
            moves, high = [*moves, 1], value
        elif moves[-1:] != [-1] and high - value > max(floor, _REVERSAL * abs(high)):
            moves, low = [*moves, -1], value
    shapes = {(): _FLAT, (1,): _UP, (-1,): _DOWN, (1, -1): _BELL, (-1, 1): "U-shaped"}
    return shapes.get(tuple(moves), _TURNS)


def table_1(sweeps: dict[str, Sweep], theory: bool = False) -> pd.DataFrame:
    """A row for each of the 30 entries, with the paper's word, ours, and whether they agree."""
    rows = []
    for name, published in _TABLE_1.items():
        for quantity, expected in zip(MEASURES, published, strict=True):
            curve = sweeps[name].curves(quantity, theory)[ARCHIVED_GH_US_CM2].to_numpy()
            if (name, quantity) == ("tau_h_ms", "f_r_hz"):
                # The table's footnote limits this entry to a cell that resonates.
                curve = curve[sweeps[name].curves("q", theory)[ARCHIVED_GH_US_CM2] >= _RESONANT_Q]
            found = trend(curve, ZERO_PHI_L_RAD_HZ if quantity == "phi_l_rad_hz" else 0.0)
            agree = found == expected or (expected == _TURNS and found in (_BELL, "U-shaped"))
            rows.append((name, quantity, expected, found, agree))
    return pd.DataFrame(rows, columns=["parameter", "measure", "paper", "here", "agree"])


def side_by_side(entries: pd.DataFrame) -> pd.DataFrame:
    """Table 1 in the paper's layout; each cell reads "paper / here"."""
    marks = {_UP: "↑", _DOWN: "↓", _FLAT: "=", _BELL: "∩", "U-shaped": "∪", _TURNS: "~"}
    cells = entries.paper.map(marks) + " / " + entries.here.map(marks)
    cells = cells.where(entries.agree, cells + " (differs)")
    grid = cells.to_numpy().reshape(len(_TABLE_1), len(MEASURES))
    table = pd.DataFrame(grid, columns=[SYMBOL[quantity] for quantity in MEASURES])
    table.insert(0, "Increase in", [SYMBOL[name] for name in _TABLE_1])
    return table
