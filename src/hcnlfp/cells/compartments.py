"""A morphology cut into compartments. A *site* is an index into these arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hcnlfp.arrays import Bools, Floats, Ints
from hcnlfp.cells.morphology import Morphology, Section
from hcnlfp.errors import InputError


@dataclass(frozen=True, eq=False)
class Compartments:
    """Section `k` in `counts[k]` pieces of equal length, numbered section by section."""

    morphology: Morphology
    counts: tuple[int, ...]

    def __len__(self) -> int:
        return sum(self.counts)

    @cached_property
    def section(self) -> Ints:
        """The number of each compartment's section."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def kind(self) -> NDArray[np.str_]:
        return np.array([section.kind for section in self.morphology.sections])[self.section]

    @cached_property
    def on_trunk(self) -> Bools:
        return np.isin(self.section, self.morphology.trunk)

    @cached_property
    def start_um(self) -> Floats:
        return self._along(0.0)[:, :3]

    @cached_property
    def centre_um(self) -> Floats:
        return self._along(0.5)[:, :3]

    @cached_property
    def end_um(self) -> Floats:
        return self._along(1.0)[:, :3]

    @cached_property
    def diameter_um(self) -> Floats:
        return self._along(0.5)[:, 3]

    @cached_property
    def radial_um(self) -> Floats:
        """Straight-line distance from the morphology's origin to each centre."""
        return np.linalg.norm(self.centre_um - self.morphology.origin_um, axis=1)

    @cached_property
    def trunk_radial_um(self) -> Floats:
        """`radial_um` on the trunk, that of the branch point on an oblique, and 0 elsewhere."""
        distance = np.where(self.on_trunk, self.radial_um, 0.0)
        for number, section in enumerate(self.morphology.sections):
            if section.kind == "apical" and number not in self.morphology.trunk:
                branch_point = self.site(max(section.parent, 0), section.parent_x)
                distance[self.section == number] = distance[branch_point]
        return distance

    @property
    def soma(self) -> int:
        """The site of somatic recordings."""
        return self.site(self.morphology.soma)

    def site(self, section: int, fraction: float = 0.5) -> int:
        """The compartment at this fraction of a section's length."""
        count = self.counts[section]
        return sum(self.counts[:section]) + min(int(fraction * count), count - 1)

    def trunk_site(self, radial_um: float) -> int:
        """The trunk compartment nearest to this radial distance; 0 gives the soma."""
        if radial_um == 0:
            return self.soma
        trunk = np.flatnonzero(self.on_trunk)
        if not trunk.size:
            raise InputError(f"The cell {self.morphology.name!r} has no apical trunk.")
        return int(trunk[np.argmin(np.abs(self.radial_um[trunk] - radial_um))])

    def _along(self, offset: float) -> Floats:
        pairs = zip(self.morphology.sections, self.counts, strict=True)
        return np.concatenate([s.at((np.arange(n) + offset) / n) for s, n in pairs])

    def __getstate__(self) -> dict[str, Any]:
        # Workers can derive the cached arrays again; sending them would slow every task.
        return {"morphology": self.morphology, "counts": self.counts}


def discretise(
    morphology: Morphology, ra_ohm_cm: float, cm_uf_cm2: float, d_lambda: float = 0.1
) -> Compartments:
    """An odd number of compartments a section, each under `d_lambda` of λ at 100 Hz."""
    lengths = [_length_in_lambdas(s, ra_ohm_cm, cm_uf_cm2) for s in morphology.sections]
    counts = tuple(2 * int((length / d_lambda + 0.9) / 2) + 1 for length in lengths)
    return Compartments(morphology, counts)


def _length_in_lambdas(section: Section, ra_ohm_cm: float, cm_uf_cm2: float) -> float:
    diameter_um = (section.points_um[1:, 3] + section.points_um[:-1, 3]) / 2
    lambda_um = 1e5 * np.sqrt(diameter_um / (4 * np.pi * 100 * ra_ohm_cm * cm_uf_cm2))
    return float(np.sum(np.diff(section.arc_um) / lambda_um))
