"""Extracellular potentials that vary along one axis, as a laminar probe records them."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from hcnlfp.arrays import Floats
from hcnlfp.cells.morphology import Morphology


def heights_um(morphology: Morphology, points_um: Floats) -> Floats:
    """Distance of points above the cell's origin, along its apical axis."""
    return (points_um[..., :3] - morphology.origin_um) @ np.array(morphology.apical_axis)


@dataclass(frozen=True, eq=False)
class Laminar:
    """`potential_mv[site, k]` at time `k * sample_ms`, at sites of rising `height_um`.

    Height 0 is the cell layer, and heights rise towards the tuft. A natural cubic spline joins the
    sites. Beyond the probe the potential keeps its last value, or with `extend` its last slope.
    """

    height_um: Floats
    potential_mv: Floats
    sample_ms: float
    extend: bool = False

    @property
    def time_ms(self) -> Floats:
        return self.sample_ms * np.arange(self.potential_mv.shape[1])

    def weights(self, height_um: Floats) -> Floats:
        """Each site's share (rows) in the potential at each of these heights (columns)."""
        spline = CubicSpline(self.height_um, np.eye(len(self.height_um)), bc_type="natural")
        nearest_um = np.clip(height_um, self.height_um[0], self.height_um[-1])
        weights = spline(nearest_um)
        if self.extend:
            weights += spline(nearest_um, 1) * (height_um - nearest_um)[:, None]
        return weights.T

    def at(self, height_um: Floats) -> Floats:
        """The potential in mV, a row for each height."""
        return self.weights(height_um).T @ self.potential_mv

    def csd_mv_mm2(self, height_um: Floats) -> Floats:
        """Current source density, −∂²v/∂y², at heights within the probe. Sinks are negative."""
        spline = CubicSpline(self.height_um, self.potential_mv, bc_type="natural")
        return -1e6 * spline(height_um, 2)
