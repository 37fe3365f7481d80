"""The paper's 7 x 7 x 7 grid over the basal tree, and a line of electrodes along the whole cell."""

from dataclasses import dataclass

import numpy as np

from hcnlfp.analysis.spectra import band_pass
from hcnlfp.arrays import Bools, Floats, Ints
from hcnlfp.cells.compartments import Compartments
from hcnlfp.fields.lead_field import lead_field, upright

_LFP_BAND_HZ = (0.5, 300.0)
_SPACING_UM = 35.0
# This shift from the soma gives the paper's nearest and farthest distances, 14.1 and 231.4 µm.
_GRID_CENTRE_UM = (8.25, 8.25, -62.05)
_N_BINS = 10
_LINE_OFFSET_UM = 60.0


@dataclass(frozen=True, eq=False)
class Electrodes:
    """Positions in the morphology's coordinates, and their lead field in µV/nA.

    `distance_um` is from the middle of the soma; `height_um` is along the apical axis.
    """

    positions_um: Floats
    distance_um: Floats
    height_um: Floats
    lead_uv_na: Floats

    @property
    def proximal(self) -> Bools:
        return (self.distance_um >= 50) & (self.distance_um <= 100)

    @property
    def distal(self) -> Bools:
        return self.distance_um >= 190

    @property
    def proximal_uv_na(self) -> Floats:
        """The lead field of the mean proximal trace, as one row."""
        return self.lead_uv_na[self.proximal].mean(axis=0, keepdims=True)

    @property
    def bins(self) -> Ints:
        """Each electrode's distance bin, of the ten in the paper's Table 2."""
        edges_um = np.linspace(self.distance_um.min(), self.distance_um.max(), _N_BINS + 1)
        return np.digitize(self.distance_um, edges_um[1:-1])

    def binned(self, values: Floats) -> list[Floats]:
        """One value an electrode, grouped by distance bin."""
        return [values[self.bins == number] for number in np.unique(self.bins)]

    def medians(self, values: Floats) -> Floats:
        return np.array([np.median(group) for group in self.binned(values)])

    def nearest(self, distance_um: float) -> int:
        """The electrode on the basal side whose distance from the soma is closest to this."""
        miss_um = np.abs(self.distance_um - distance_um)
        return int(np.argmin(np.where(self.height_um < 0, miss_um, np.inf)))


def as_lfp(time_ms: Floats, field: Floats) -> Floats:
    """A field in the paper's LFP band, from its level just before input starts at time 0."""
    passed = band_pass(field, time_ms[1] - time_ms[0], *_LFP_BAND_HZ)
    return passed - passed[..., (time_ms > -8) & (time_ms < -3)].mean(axis=-1, keepdims=True)


def basal_grid(compartments: Compartments) -> Electrodes:
    steps_um = _SPACING_UM * np.arange(-3, 4)
    cube_um = np.stack(np.meshgrid(steps_um, steps_um, steps_um), axis=-1).reshape(-1, 3)
    return _placed(compartments, cube_um + _GRID_CENTRE_UM)


def cell_line(compartments: Compartments) -> Electrodes:
    """Twelve electrodes beside the cell, from the middle of the basal tree to the top."""
    up = upright(compartments.morphology)[2]
    heights_um = (compartments.centre_um - compartments.centre_um[compartments.soma]) @ up
    lowest_um = min(np.median(heights_um[compartments.kind == "basal"]), -_SPACING_UM)
    line_um = np.zeros((12, 3))
    line_um[:, 1] = _LINE_OFFSET_UM
    line_um[:, 2] = np.linspace(lowest_um, 0.9 * heights_um.max(), len(line_um))
    return _placed(compartments, line_um)


def _placed(compartments: Compartments, upright_um: Floats) -> Electrodes:
    soma_um = compartments.centre_um[compartments.soma]
    positions_um = upright_um @ upright(compartments.morphology) + soma_um
    return Electrodes(
        positions_um,
        np.linalg.norm(upright_um, axis=1),
        upright_um[:, 2],
        1e3 * lead_field(compartments, positions_um),
    )
