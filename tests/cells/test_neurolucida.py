import pytest

from hcnlfp.cells.load import load_morphology
from hcnlfp.cells.neurolucida import read_neurolucida
from hcnlfp.errors import InputError

CELL = """\
; traced in µm
("CellBody" (Color Red) (CellBody)
  (6 0 0 0) (0 6 0 0) (-6 0 0 0) (0 -6 0 0))
((Color Blue) (Apical)
  (0 6 0 3)
  (0 106 0 2)
  ( (30 146 0 1) | (-60 186 0 1.5) ))
((Dendrite) (0 -6 0 1) (30 -46 0 1))
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_neurolucida_cell_is_read_with_its_regions(tmp_path, encoding):
    (tmp_path / "cell.ASC").write_bytes(CELL.replace("\n", "\r\n").encode(encoding))
    cell = load_morphology(tmp_path / "cell.ASC")
    assert [s.kind for s in cell.sections] == ["soma", "apical", "apical", "apical", "basal"]
    assert [s.length_um for s in cell.sections] == pytest.approx([12, 100, 50, 100, 50])
    assert cell.trunk == (1, 3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(0 106 0 2)", "(0 106 0 0)", "line 6: the radius is zero"),
        ("(0 106 0 2)", "(0 nan 0 2)", "line 6"),
        ("(0 106 0 2)", "(0 l06 0 2)", "line 6"),
        ("(30 -46 0 1))", "(30 -46 0 1)", "line"),
        ("(30 -46 0 1))", "(" * 2000, "line 8: branches are nested"),
        (CELL[: CELL.index("((Color")], "", "no soma"),
    ],
    ids=["zero diameter", "NaN", "letter", "cut short", "deep", "no soma"],
)
def test_a_broken_file_is_refused(old, new, message):
    with pytest.raises(InputError, match=f"cell.asc.*{message}") as refusal:
        read_neurolucida(CELL.replace(old, new), "cell.asc")
    assert "\x1b" not in str(refusal.value)
