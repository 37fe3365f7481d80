"""Regions of any pyramidal cell, and the papers' own choices for theirs."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from hcnlfp.cells.anatomy import mark_anatomy
from hcnlfp.cells.compartments import discretise
from hcnlfp.cells.load import load_morphology, require_apical
from hcnlfp.cells.swc import read_swc
from hcnlfp.errors import InputError

BUILTIN = load_morphology("builtin")


def names(cell, kind):
    return [section.name for section in cell.sections if section.kind == kind]


@pytest.mark.parametrize("seed", range(5))
def test_the_axis_origin_and_trunk_follow_a_moved_and_turned_cell(seed):
    rng = np.random.default_rng(seed)
    turn, shift_um = Rotation.from_quat(rng.normal(size=4)), rng.uniform(-500, 500, 3)
    moved = tuple(
        replace(
            s, points_um=np.c_[turn.apply(s.points_um[:, :3].copy()) + shift_um, s.points_um[:, 3]]
        )
        for s in BUILTIN.sections
    )
    cell = mark_anatomy(moved, "moved.swc")
    assert np.dot(cell.apical_axis, turn.apply([0, 1, 0])) > 0.99
    assert np.linalg.norm(cell.origin_um - shift_um) < 2
    assert cell.trunk[: len(BUILTIN.trunk)] == BUILTIN.trunk


def test_an_unlabelled_apical_tree_is_found_and_the_name_says_so():
    plain = [replace(s, kind="basal") if s.kind == "apical" else s for s in BUILTIN.sections]
    cell = mark_anatomy(tuple(plain), "plain.swc")
    assert names(cell, "apical") == names(BUILTIN, "apical")
    assert cell.name == "plain.swc (apical tree inferred)"


def test_a_stellate_cell_is_refused_where_a_trunk_is_needed():
    rows = "1 1 0 0 0 5 -1\n2 3 5 0 0 1 1\n3 3 300 0 0 1 2\n4 3 -5 0 0 1 1\n5 3 -280 0 0 1 4"
    with pytest.raises(InputError, match="star.swc has no apical tree"):
        require_apical(mark_anatomy(read_swc(rows, "star.swc"), "star.swc"))


def test_the_first_30_um_of_an_axon_become_its_initial_segment():
    rows = "1 1 0 0 0 5 -1\n2 2 0 -5 0 1 1\n3 2 0 -105 0 1 2\n4 2 9 -105 0 1 3\n5 2 -9 -105 0 1 3"
    sections = mark_anatomy(read_swc(rows, "axon.swc"), "axon.swc").sections[1:]
    assert [(s.kind, s.parent) for s in sections] == [("ais", 0), ("axon", 1), *[("axon", 2)] * 2]
    assert [s.length_um for s in sections] == pytest.approx([30, 70, 9, 9])


@pytest.mark.parametrize(
    ("name", "n_segments", "length_um", "axis"),
    [
        ("n123", 5160, 17_579.1, (0, -1, 0)),
        ("ri04", 9814, 10_889.1, (0, 1, 0)),
        ("d151", 1128, 10_703.0, (-1, 0, 0)),
    ],
)
def test_the_papers_cells_are_whole(real_data, name, n_segments, length_um, axis):
    cell = load_morphology(name, real_data)
    assert (cell.name, cell.apical_axis, cell.stand_in) == (name, axis, False)
    assert sum(len(s.points_um) - 1 for s in cell.sections) == n_segments
    assert sum(s.length_um for s in cell.sections) == pytest.approx(length_um, abs=0.1)


def test_n123_has_the_labs_trunk_axon_and_compartments(real_data):
    cell = load_morphology("n123", real_data)
    tip_um = cell.sections[cell.trunk[-1]].points_um[-1, :3]
    assert len(cell.trunk) == 28
    assert np.linalg.norm(tip_um - cell.origin_um) == pytest.approx(424, abs=1)
    assert names(cell, "ais") == [f"basal[{n}]" for n in range(18, 23)]
    assert names(cell, "axon") == [f"basal[{n}]" for n in range(30, 35)]
    assert [len(discretise(cell, *values)) for values in [(120, 1), (150, 1.8)]] == [879, 1247]


def test_the_trunk_of_ri04_is_the_larger_of_its_two_apical_trees(real_data):
    cell = load_morphology("ri04", real_data)
    assert cell.sections[cell.trunk[0]].points_um[1, :3] == pytest.approx([4.4, 10.6, 7.21])
