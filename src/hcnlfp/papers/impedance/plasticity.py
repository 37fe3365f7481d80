"""Fig. 8A-C: which change to the membrane explains a rise in resonance frequency?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hcnlfp.analysis.impedance import Profile, Resonance, resonance
from hcnlfp.arrays import Floats
from hcnlfp.engines.compute import Compute
from hcnlfp.papers.impedance.labels import SYMBOL
from hcnlfp.papers.impedance.model import RCh
from hcnlfp.papers.impedance.protocols import Measurement, Protocol, measure
from hcnlfp.papers.impedance.sensitivity import MEASURES

BASELINE, LESS_CM, LESS_RM, MORE_GH = "baseline", "half C_m", "a third of R_m", "double ḡ_h"
FASTER_GATE, SHIFTED_GATE = "half τ_h", "V½ up 5 mV"

# f_R in Hz and |Z|max in MΩ, from the legend of Fig. 8B.
PUBLISHED = {
    BASELINE: (5.8, 55.9),
    LESS_CM: (8.3, 62.4),
    LESS_RM: (6.8, 26.2),
    MORE_GH: (7.8, 45.7),
}
_UNITS = ("(MΩ)", "(MΩ)", "(Hz)", "", "(rad·Hz)")
_BANDS_HZ = ((0, 5), (5, 10), (10, 15))


def mismatch(found: Resonance, change: str) -> float:
    """Distance from the published pair of values, where 1 is 0.5 Hz or 3%."""
    f_r_hz, z_max_mohm = PUBLISHED[change]
    return max(abs(found.f_r_hz - f_r_hz) / 0.5, abs(found.z_max_mohm / z_max_mohm - 1) / 0.03)


def baseline_conductance() -> int:
    """The whole ḡ_h in µS/cm² whose linear theory is nearest the paper's baseline alone."""
    return min(range(1, 201), key=lambda gh: mismatch(resonance(RCh(gh).theory()), BASELINE))


@dataclass(frozen=True, eq=False)
class Changes:
    """A baseline and five changes to it, keyed by the names above."""

    baseline: RCh
    found: dict[str, Measurement]

    @property
    def profiles(self) -> dict[str, Profile]:
        return {name: result.profile for name, result in self.found.items()}

    @property
    def measures(self) -> pd.DataFrame:
        return pd.DataFrame({name: result.values for name, result in self.found.items()}).T

    @property
    def signs(self) -> pd.DataFrame:
        """Whether each change raises (1), lowers (-1) or leaves (0) each measure, to 1%."""
        measures = self.measures
        moved = measures.drop(index=BASELINE) - measures.loc[BASELINE]
        return (np.sign(moved) * (moved.abs() > 0.01 * measures.loc[BASELINE])).astype(int)

    def band_percent(self, change: str) -> list[float]:
        """The mean size of the change in amplitude within each of `_BANDS_HZ`."""
        frequency_hz = self.profiles[BASELINE].frequency_hz
        size = np.abs(percent_change(self.profiles[BASELINE], self.profiles[change]))
        return [
            float(size[(frequency_hz > low) & (frequency_hz <= high)].mean())
            for low, high in _BANDS_HZ
        ]


def percent_change(before: Profile, after: Profile) -> Floats:
    return 100 * (after.amplitude_mohm / before.amplitude_mohm - 1)


def change_each(compute: Compute, model: RCh, protocol: Protocol) -> Changes:
    models = {
        BASELINE: model,
        LESS_RM: model.but(rm_kohm_cm2=model.rm_kohm_cm2 / 3),
        LESS_CM: model.but(cm_uf_cm2=model.cm_uf_cm2 / 2),
        FASTER_GATE: model.but(tau_factor=model.tau_factor / 2),
        MORE_GH: model.but(gh_us_cm2=2 * model.gh_us_cm2),
        SHIFTED_GATE: model.but(v_half_mv=model.v_half_mv + 5),
    }
    found = measure(compute, list(models.values()), protocol)
    return Changes(model, dict(zip(models, found, strict=True)))


def like_potentiation(changes: Changes) -> list[str]:
    """The changes that lower R_in and |Z|max and raise f_R, Q and Φ_L, as the slices did."""
    signs = changes.signs[list(MEASURES)]
    return list(signs.index[(signs == [-1, -1, 1, 1, 1]).all(axis=1)])


def fingerprint_table(changes: Changes) -> pd.DataFrame:
    """Each measure after each change, with an arrow for its direction."""
    measures, arrows = changes.measures, changes.signs.map({1: " ↑", -1: " ↓", 0: " ="}.get)
    table = measures.map("{:#.3g}".format) + arrows.reindex(measures.index, fill_value="")
    names = {
        name: f"{SYMBOL[name]} {unit}".strip() for name, unit in zip(MEASURES, _UNITS, strict=True)
    }
    return table[list(MEASURES)].rename(columns=names).rename_axis("Change").reset_index()
