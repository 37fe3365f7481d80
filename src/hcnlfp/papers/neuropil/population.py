"""The cylinder of cells, the electrode through it, and their lead field."""

from dataclasses import dataclass

import numpy as np

from hcnlfp.arrays import Bools, Floats, Ints
from hcnlfp.cells.compartments import Compartments
from hcnlfp.fields.lead_field import summed_lead_field

HEIGHTS_UM = np.arange(-200.0, 401.0, 100.0)
"""The seven sites along the apical axis, from the middle of the cell layer."""
STRATA = ("SO −200", "SO −100", "SP", "SR 100", "SR 200", "SR 300", "SLM 400")
SP = 2

RADII_UM = (15.0, 100.0, 200.0, 500.0)
"""The edges of the inner disc, which leaves room for the electrode, and of two annuli."""
PAPER_SIZES = (440, 1797, 11297)
_LAYER_UM = 40.0


@dataclass(frozen=True, eq=False)
class Population:
    """Each cell's soma (z is the apical axis), its turn about z, and its ring: 0 is the disc."""

    somata_um: Floats
    turns_rad: Floats
    ring: Ints

    def __len__(self) -> int:
        return len(self.ring)

    def part(self, chosen: Bools | Ints) -> "Population":
        return Population(self.somata_um[chosen], self.turns_rad[chosen], self.ring[chosen])


def scatter(sizes: tuple[int, ...], seed: int) -> Population:
    """Nested neuropils with these numbers of cells, uniform within each ring, inner rings first."""
    rings = []
    for ring, count in enumerate(np.diff([0, *sizes])):
        rng = np.random.default_rng([seed, 0, ring])
        radius_um = np.sqrt(rng.uniform(RADII_UM[ring] ** 2, RADII_UM[ring + 1] ** 2, count))
        bearing_rad, turns_rad = rng.uniform(0, 2 * np.pi, (2, count))
        height_um = rng.uniform(-_LAYER_UM / 2, _LAYER_UM / 2, count)
        somata_um = np.c_[
            radius_um * np.cos(bearing_rad), radius_um * np.sin(bearing_rad), height_um
        ]
        rings.append((somata_um, turns_rad, np.full(count, ring)))
    return Population(*(np.concatenate(parts) for parts in zip(*rings, strict=True)))


def shared_lead_field(task: tuple[Compartments, Population]) -> Floats:
    """The lead field, sites by compartments, of cells that all carry one trial's currents."""
    compartments, cells = task
    electrodes_um = np.c_[np.zeros((len(HEIGHTS_UM), 2)), HEIGHTS_UM]
    return summed_lead_field(compartments, cells.somata_um, cells.turns_rad, electrodes_um)
