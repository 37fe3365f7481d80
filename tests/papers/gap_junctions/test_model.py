from dataclasses import replace

import numpy as np
import pytest

from hcnlfp.cells.load import load_morphology
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.waveforms import BLOCK_STEPS
from hcnlfp.errors import InputError
from hcnlfp.papers.gap_junctions import inputs, intrinsic, transient_claims
from hcnlfp.papers.gap_junctions.model import Model
from hcnlfp.papers.gap_junctions.parameters import Parameters
from hcnlfp.papers.gap_junctions.replay import Replay


def test_n123_has_the_papers_counts_and_the_reference_models_measurements(real_data):
    """The values come from a separate build of Table 1 on the original mechanisms."""
    model = Model(load_morphology("n123", real_data), Parameters(dt_ms=0.05), Compute(jobs=1))
    assert transient_claims.compartments(model).verdict == "reproduced"
    sites = intrinsic.measure(model).sites
    np.testing.assert_allclose(sites["r_in_mohm"], [67.4, 51.1, 44.4], rtol=0.04)
    np.testing.assert_allclose(sites["z_max_mohm"], [82.4, 54.1, 61.5], rtol=0.04)
    np.testing.assert_allclose(sites["f_r_hz"], [4.05, 4.5, 11.8], rtol=0.04)
    np.testing.assert_allclose(sites["q"], [1.07, 1.05, 1.44], rtol=0.02)
    np.testing.assert_allclose(sites["phi_l_rad_hz"], [0, 0, 0.63], atol=0.04)
    np.testing.assert_allclose(sites["bap_mv"], [112.9, 73.7, 61.2], rtol=0.08)


def test_another_cell_cannot_test_the_compartment_count(small_model):
    assert transient_claims.compartments(small_model).verdict == "not run"


def test_the_grid_has_the_distances_of_the_papers_table_2(small_model):
    grid = small_model.grid
    assert grid.lead_uv_na.shape == (343, len(small_model.cell.compartments))
    assert grid.distance_um.min() == pytest.approx(14.12, abs=0.02)
    assert grid.distance_um.max() == pytest.approx(231.44, abs=0.05)
    assert len(grid.medians(grid.distance_um)) == 10
    assert grid.positions_um[:, 1].mean() < -50


def test_a_rhythm_has_500_events_a_cycle_with_the_papers_spread(small_model):
    events = inputs.rhythmic(small_model.rng("test"), small_model.cell, 8.0, 100)
    assert len(events.times_ms) == pytest.approx(50_000, rel=1e-3)
    mean_vector = np.exp(2j * np.pi * events.times_ms / 125).mean()
    assert mean_vector == pytest.approx(-np.exp(-((2 * np.pi * 0.25) ** 2) / 2), abs=0.01)
    assert set(events.sites) == set(inputs.basal_sites(small_model.cell))


def test_random_streams_follow_the_seed_and_the_purpose(small_model):
    other = replace(small_model, parameters=Parameters(seed=1))
    draws = [rng.random() for rng in (small_model.rng("a"), small_model.rng("b"), other.rng("a"))]
    assert len(set(draws)) == 3 and small_model.rng("a").random() == draws[0]


@pytest.mark.parametrize("length", [1, 499, 500, 1300])
def test_replay_is_a_convolution_across_blocks(length):
    rng, n_blocks = np.random.default_rng(length), 9
    shapes, steps = rng.normal(size=(3, length)), rng.integers(n_blocks * BLOCK_STEPS, size=60)
    columns, choices, heights = np.arange(60) % 4, rng.integers(3, size=60), rng.random(60)
    blocks = Replay(shapes, 0.1 * steps, columns, choices, heights).blocks(0.1)
    played = np.vstack([next(blocks) for _ in range(n_blocks)])
    impulses = np.zeros((4, 3, len(played)))
    np.add.at(impulses, (columns, choices, steps), heights)
    expected = [sum(map(np.convolve, own, shapes))[: len(played)] for own in impulses]
    np.testing.assert_allclose(played.T, expected, atol=1e-5)


def test_a_cell_without_basal_dendrites_is_refused(tmp_path):
    file = tmp_path / "apical.swc"
    file.write_text("1 1 0 0 0 8 -1\n2 4 0 10 0 1 1\n3 4 0 200 0 1 2\n4 4 0 400 0 1 3\n")
    with pytest.raises(InputError, match="no basal dendrites"):
        Parameters.checked({"morphology": str(file)})


def test_more_rhythm_than_fits_in_memory_is_refused():
    with pytest.raises(InputError, match="at most 1200 s"):
        Parameters.checked({"n_trials": 100, "n_cycles": 100})
