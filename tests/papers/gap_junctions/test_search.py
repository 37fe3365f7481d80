import numpy as np
import pytest

from hcnlfp.papers.gap_junctions import words
from hcnlfp.papers.gap_junctions.search import Problem, search


class Echo:
    """In place of the engines: each run is its own result."""

    def sweep(self, runs):
        return list(runs)


def solve(count, **options):
    problem = Problem(lambda strength: strength, count, np.geomspace(1, 10, 8), **options)
    return search(Echo(), {"only": problem})["only"]


@pytest.mark.parametrize("answer", [0.06, 1.0, 3.3, 150.0])
def test_it_finds_an_answer_inside_or_outside_its_first_ladder(answer):
    found = solve(lambda strength: (strength / answer) ** 2)
    assert found.met and found.strength == pytest.approx(answer, rel=0.03)


def test_it_takes_the_working_strength_nearest_to_the_preferred_or_else_the_middle():
    def count(strength):
        return (strength > 1.5) + (strength > 6)

    assert solve(count, preferred=1.931).strength == 1.931
    assert solve(count, preferred=10.0).strength == 5.179
    assert 2.5 < solve(count).strength < 4


def test_too_many_spikes_are_nearer_than_none():
    found = solve(lambda strength: 5.0 * (strength > 3))
    assert not found.met and found.count == 5 and found.strength == pytest.approx(3, rel=0.02)


def test_it_never_passes_the_ceiling():
    found = solve(lambda strength: strength / 40, ceiling=10.0)
    assert not found.met and max(found.tried) == found.strength == 10


def test_a_search_that_falls_short_says_what_it_reached():
    def blocked(strength):
        return 0.1 * strength if strength < 6 else float(strength > 9)

    found = solve(blocked)
    assert not found.met and found.count == pytest.approx(0.6, abs=0.02)
    text = words.rhythm_strengths({("chemical", 8.0): solve(float), ("junction", 8.0): found})
    assert "could not reach" in text
    assert f"junctional input at 8 Hz, where it reached {found.count:.2f}" in text


def test_it_looks_below_a_ladder_that_starts_in_block():
    assert solve(lambda strength: 2 * strength * (strength < 0.9)).met


def test_a_silent_cell_gets_the_strongest_input_tried():
    found = solve(lambda strength: 0.0, preferred=10.0)
    assert not found.met and found.strength == max(found.tried) > 100
