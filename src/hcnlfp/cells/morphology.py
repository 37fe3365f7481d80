"""The shape of a cell: a tree of unbranched sections, with its anatomy marked."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from hcnlfp.arrays import Floats

Kind = Literal["soma", "basal", "apical", "ais", "axon"]


@dataclass(frozen=True, eq=False)
class Section:
    """An unbranched run of traced points; `points_um` has rows of x, y, z and diameter.

    Its first point joins section number `parent` (-1 for the root) at the fraction
    `parent_x` of that section's length.
    """

    name: str
    kind: Kind
    points_um: Floats
    parent: int = -1
    parent_x: float = 1.0

    @cached_property
    def arc_um(self) -> Floats:
        """Path length from the first point to each point."""
        steps = np.linalg.norm(np.diff(self.points_um[:, :3], axis=0), axis=1)
        return np.concatenate([[0.0], np.cumsum(steps)])

    @property
    def length_um(self) -> float:
        return float(self.arc_um[-1])

    def at(self, fractions: Floats) -> Floats:
        """Rows of x, y, z and diameter at these fractions of the length."""
        arc = np.asarray(fractions) * self.length_um
        return np.stack([np.interp(arc, self.arc_um, column) for column in self.points_um.T], -1)


@dataclass(frozen=True, eq=False)
class Morphology:
    """Sections in the file's own coordinates, parents before children.

    Radial distances are measured from `origin_um`. `apical_axis` is a unit vector from the soma
    towards the tuft. `trunk` lists the trunk's sections from the soma outwards, and is empty
    without an apical tree; every other apical section is an oblique. Somatic recordings are made
    in the middle of section number `soma`. `stand_in` marks a generated cell.
    """

    name: str
    sections: tuple[Section, ...]
    origin_um: tuple[float, float, float] = (0.0, 0.0, 0.0)
    apical_axis: tuple[float, float, float] = (0.0, 1.0, 0.0)
    trunk: tuple[int, ...] = ()
    soma: int = 0
    stand_in: bool = False


def cylinder(length_um: float, diameter_um: float) -> Morphology:
    """One straight section along x."""
    points = np.array([[0.0, 0.0, 0.0, diameter_um], [length_um, 0.0, 0.0, diameter_um]])
    return Morphology("cylinder", (Section("soma", "soma", points),))
