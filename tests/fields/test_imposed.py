import numpy as np
import pytest

from hcnlfp.fields.imposed import Laminar

SITES_UM = np.array([-100.0, 0.0, 50.0, 200.0, 300.0])


def test_the_spline_passes_through_the_sites_and_is_held_or_extended_beyond_them():
    ramp_mv = 0.01 * SITES_UM[:, None]
    heights_um = np.array([-300.0, 0.0, 125.0, 500.0])
    assert Laminar(SITES_UM, ramp_mv, 1.0).at(heights_um)[:, 0] == pytest.approx([-1, 0, 1.25, 3])
    extended = Laminar(SITES_UM, ramp_mv, 1.0, extend=True)
    assert extended.at(heights_um)[:, 0] == pytest.approx([-3, 0, 1.25, 5])


def test_a_trough_of_potential_is_a_sink_of_the_right_strength():
    sites_um = np.linspace(-250, 250, 21)
    trough_mv = -np.cos(2 * np.pi * sites_um / 1000)[:, None]
    csd = Laminar(sites_um, trough_mv, 1.0).csd_mv_mm2(np.zeros(1))
    assert csd.item() == pytest.approx(-((2 * np.pi) ** 2), rel=0.005)
