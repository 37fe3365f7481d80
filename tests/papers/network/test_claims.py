"""The rules on made-up measurements, so that each is seen both to pass and to fail."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from hcnlfp.papers.network import claims, experiments, extensions, words
from hcnlfp.papers.network.model import Trial
from hcnlfp.papers.network.parameters import Parameters

P = Parameters()
PUBLISHED = {
    "drive": (17.8, 100),
    "drive_h": (20, 100),
    "undriven": (np.nan, 0),
    "undriven_h": (10, 95),
    "spikes": (18, 50),
    "spikes_h": (27, 2),
}
ON_GRID = list(range(10, 18))


def published_runs(n_wirings=4):
    rows = [
        (name, k, hz, hz, percent, 5.0 * percent, 10.0 * (percent > 0), percent)
        for (name, (hz, percent)), k in product(PUBLISHED.items(), range(n_wirings))
    ]
    names = "condition wiring peak_hz fundamental_hz hae_percent hae_ms rate_hz n_spikes"
    return pd.DataFrame(rows, columns=names.split())


def published_grid():
    keys = product((0, 0.25, 0.5, 0.75, 1), (0, 0.4, 1), experiments.RATES_HZ, range(3))
    grid = pd.DataFrame(keys, columns=["gh", "ap_randomness", "ap_rate_hz", "wiring"])
    strength = np.minimum(1, 1.6 * grid.gh)
    jumped = grid.ap_rate_hz >= np.where(grid.gh > 0, 6, 23)
    return grid.assign(
        hae_ms=1000 / grid.ap_rate_hz * (1 - 0.9 * strength),
        peak_hz=18 + 2 * strength + 5 * jumped,
        power_spikes2_hz=100 * 0.1**strength,
    )


def verdicts(found):
    return [claim.verdict for claim in found]


def test_the_papers_own_results_reproduce_every_claim():
    runs = published_runs()
    assert set(verdicts(claims.rhythm(P, [3, 4, 5, 6, 7, 8], runs))) == {"reproduced"}
    assert set(verdicts(claims.sweeps(P, ON_GRID, runs, published_grid()))) == {"reproduced"}


@pytest.mark.parametrize(
    ("number", "name", "column", "value"),
    [
        (3, "drive", "peak_hz", 18.9),
        (3, "drive", "hae_percent", 90),
        (4, "drive_h", "peak_hz", 21.6),
        (5, "undriven", "n_spikes", 1),
        (6, "undriven_h", "fundamental_hz", np.nan),
        (7, "spikes", "hae_percent", 91),
        (8, "spikes_h", "hae_percent", 10),
    ],
)
def test_half_of_the_wirings_is_not_most(number, name, column, value):
    runs = published_runs()
    runs.loc[(runs.condition == name) & (runs.wiring < 2), column] = value
    (claim,) = claims.rhythm(P, [number], runs)
    assert claim.verdict == "not reproduced" and "holds on 2 of 4 wirings" in claim.measured
    (rescued,) = claims.rhythm(P, [number], runs, (Trial(), published_runs()))
    assert rescued.verdict == "calibrated" and "4 of 4" in rescued.note


@pytest.mark.parametrize(
    ("number", "where", "column", "value"),
    [
        (10, "gh == 0 and ap_randomness == 0.4", "hae_ms", 50),
        (11, "gh == 1 and ap_rate_hz > 20", "hae_ms", 1e4),
        (12, "gh == 1 and ap_rate_hz < 3", "peak_hz", np.nan),
        (13, "gh == 0", "peak_hz", 18),
        (14, "gh == 1 and ap_randomness == 1", "power_spikes2_hz", 100),
        (15, "gh == 1 and ap_rate_hz == 11.7", "power_spikes2_hz", 0),
        (16, "gh == 0.25", "peak_hz", 40),
        (17, "gh == 0.5", "power_spikes2_hz", 30),
    ],
)
def test_each_rule_on_the_grid_can_fail(number, where, column, value):
    grid = published_grid()
    grid.loc[grid.eval(where), column] = value
    assert verdicts(claims.sweeps(P, [number], published_runs(), grid)) == ["not reproduced"]


@pytest.mark.parametrize(
    ("to_all_ms", "to_excitatory_ms", "verdict"),
    [(300, 200, "reproduced"), (200, 300, "calibrated"), (200, 200, "not reproduced")],
)
def test_a_second_reading_is_only_ever_calibrated(to_all_ms, to_excitatory_ms, verdict):
    measures = {
        "more_to_all": (18, to_all_ms),
        "more_to_excitatory": (18, to_excitatory_ms),
        **dict.fromkeys(["mixed", "unscaled"], (18, 250)),
        **dict.fromkeys(["mixed_h", "unscaled_h"], (27, 10)),
    }
    rows = [(name, k, *values) for (name, values), k in product(measures.items(), range(4))]
    others = pd.DataFrame(rows, columns=["condition", "wiring", "peak_hz", "hae_ms"])
    assert verdicts(claims.controls(P, published_runs(), others)) == [verdict, "reproduced"]


def test_parameters_that_cannot_test_a_claim_say_so():
    runs = published_runs()
    assert verdicts(claims.rhythm(Parameters(gh_ps_um2=0), [3, 4], runs)) == [
        "reproduced",
        "not run",
    ]
    assert verdicts(claims.rhythm(Parameters(ap_rate_hz=5), [7], runs)) == ["not run"]
    assert verdicts(claims.rhythm(Parameters(ap_ps_um2=0.12), [7], runs)) == ["calibrated"]


def test_a_saturated_network_is_not_taken_for_a_stable_rhythm():
    runs = published_runs().assign(rate_hz=400.0)
    assert "saturated" in words.with_and_without(runs, "drive")
    assert "No wiring oscillates stably" in words.synchrony(runs)
    assert set(verdicts(claims.sweeps(P, ON_GRID, runs, published_grid()))) == {"not run"}


def test_separation_is_the_share_of_pairs_in_the_right_order():
    survey = pd.DataFrame(dict.fromkeys(extensions.PREDICTORS, [1, 2, 3, 4]))
    assert set(extensions.separation(survey.assign(synchronous=[False, True] * 2))) == {0.75}
    assert extensions.separation(survey.assign(synchronous=False)).isna().all()
