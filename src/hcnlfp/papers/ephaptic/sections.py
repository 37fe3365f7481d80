"""The CA1 cell and the five sections that the paper follows: Fig. 4 and Table 1."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hcnlfp.arrays import Floats, Ints
from hcnlfp.cells.cell import Cell
from hcnlfp.cells.compartments import Compartments
from hcnlfp.cells.load import require_apical
from hcnlfp.cells.morphology import Morphology, Section
from hcnlfp.errors import InputError
from hcnlfp.fields.imposed import heights_um
from hcnlfp.papers.ephaptic.passive import Membrane

ROLES = ("basal", "soma", "proximal", "medial", "distal")
PUBLISHED_UM = pd.DataFrame(
    [
        [265.3, 89.2, 43.2],
        [18.0, 1214.1, 14.3],
        [51.0, 915.0, 49.1],
        [69.1, 676.6, 64.3],
        [103.8, 528.7, 89.3],
    ],
    index=pd.Index(ROLES, name="section"),
    columns=["length_um", "projected_lambda_um", "projected_length_um"],
)
_IN_D151 = ("basal4_02122", "soma", "apical1_0", "apical1_0222221111111", "apical1_02222211121111")
_LONGEST_COMPARTMENT_UM = 12.0
_MOST_COMPARTMENTS = 30_000


def choose_sections(morphology: Morphology) -> dict[str, int]:
    """The number of the section in each role: the paper's for d151, and otherwise by rule.

    The longest basal section; the soma; the first section of the trunk; and the apical sections
    that climb furthest, of those centred at 35-60% and at 60-85% of the apical tree's height.
    """
    require_apical(morphology)
    sections = morphology.sections
    names = [section.name for section in sections]
    if morphology.name == "d151" and set(_IN_D151) <= set(names):
        return {role: names.index(name) for role, name in zip(ROLES, _IN_D151, strict=True)}
    basal = [k for k, section in enumerate(sections) if section.kind == "basal"]
    if not basal:
        raise InputError(f"{morphology.name} has no basal dendrite, and this chapter follows one.")
    ends_um = {
        k: heights_um(morphology, section.points_um[[0, -1]])
        for k, section in enumerate(sections)
        if section.kind == "apical"
    }
    top_um = max(ends.max() for ends in ends_um.values())

    def best_climber(low: float, high: float) -> int:
        def rank(k: int) -> tuple[float, float]:
            middle_um = ends_um[k].mean()
            miss_um = max(low * top_um - middle_um, middle_um - high * top_um, 0.0)
            return -miss_um, float(np.diff(ends_um[k])[0])

        return max(ends_um, key=rank)

    longest = max(basal, key=lambda k: sections[k].length_um)
    chosen = longest, morphology.soma, morphology.trunk[0]
    return dict(
        zip(ROLES, (*chosen, best_climber(0.35, 0.6), best_climber(0.6, 0.85)), strict=True)
    )


@dataclass(frozen=True, eq=False)
class Pyramid:
    """A passive pyramidal cell, cut finely enough to differentiate along the chosen sections."""

    morphology: Morphology
    membrane: Membrane

    @cached_property
    def chosen(self) -> dict[str, int]:
        return choose_sections(self.morphology)

    @cached_property
    def cell(self) -> Cell:
        lengths_um = np.array([section.length_um for section in self.morphology.sections])
        counts = 2 * (lengths_um / _LONGEST_COMPARTMENT_UM / 2 + 0.5).astype(int) + 1
        for role, number in self.chosen.items():
            counts[number] = max(counts[number], 7 if role == "soma" else 25)
        if counts.sum() > _MOST_COMPARTMENTS:
            raise InputError(
                f"{self.morphology.name} needs {counts.sum():,} compartments, beyond the limit of "
                f"{_MOST_COMPARTMENTS:,}. Is it in µm? If so, prune its axon."
            )
        return self.membrane.cell(Compartments(self.morphology, tuple(counts.tolist())))

    @cached_property
    def height_um(self) -> Floats:
        """Of every compartment, along the axis of the field."""
        return heights_um(self.morphology, self.cell.compartments.centre_um)

    def section(self, role: str) -> Section:
        return self.morphology.sections[self.chosen[role]]

    def sites(self, role: str) -> Ints:
        """The section's compartments from the soma outwards; the soma's from basal to apical."""
        sites = np.flatnonzero(self.cell.compartments.section == self.chosen[role])
        downwards = self.height_um[sites[-1]] < self.height_um[sites[0]]
        return sites[::-1] if role == "soma" and downwards else sites

    def middle(self, role: str) -> int:
        return self.cell.compartments.site(self.chosen[role])

    def slope_per_mm(self, role: str, values: NDArray[Any]) -> NDArray[Any]:
        """The derivative along a section of values that have a row for each of its sites."""
        return np.gradient(values, 1e-3 * self.section(role).length_um / len(values), axis=0)

    def orientation(self, role: str) -> Floats:
        """Cosine between the axis and each traced segment of the section."""
        section = self.section(role)
        rise_um, step_um = (
            np.diff(heights_um(self.morphology, section.points_um)),
            np.diff(section.arc_um),
        )
        return np.divide(rise_um, step_um, out=np.zeros_like(rise_um), where=step_um > 0)

    def table_1(self) -> pd.DataFrame:
        """Length, mean projected length constant and net projected length of each section."""
        rows = []
        for role in ROLES:
            section, cosine = self.section(role), self.orientation(role)
            diameter_um = (section.points_um[1:, 3] + section.points_um[:-1, 3]) / 2
            projected_lambda_um = np.mean(self.membrane.lambda_um(diameter_um) * cosine)
            rows.append([section.length_um, projected_lambda_um, np.diff(section.arc_um) @ cosine])
        return pd.DataFrame(np.abs(np.array(rows)), PUBLISHED_UM.index, PUBLISHED_UM.columns)

    def beside_published(self) -> pd.DataFrame:
        """`table_1` as text, each value followed by the paper's."""
        text = self.table_1().map("{:.1f}".format) + PUBLISHED_UM.map(" ({:.1f})".format)
        return text.set_axis(["length", "mean projected λ", "projected length"], axis=1)
