from pathlib import Path

import pytest

from hcnlfp.errors import InputError
from hcnlfp.publish.results import refuse_to_overwrite, staged


def _write(root: Path, files: dict[str, str]) -> None:
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def _read(root: Path) -> dict[str, str]:
    return {str(f.relative_to(root)): f.read_text() for f in root.rglob("*") if f.is_file()}


def test_new_results_replace_old_ones_and_spare_the_user_s_files(tmp_path):
    own = {"network/notes.txt": "mine", "impedance/summary.json": "another chapter"}
    old = {"network/summary.json": "old", "network/tables/gone.csv": "", "html/gone.html": ""}
    new = {"network/summary.json": "new", "network/tables/a.csv": "", "html/index.html": ""}
    _write(tmp_path, own | old)
    with staged(tmp_path) as folder:
        _write(folder, new)
    assert _read(tmp_path) == own | new


@pytest.mark.parametrize(
    ("name", "file"), [("html", "html/a"), ("network", "network/tables/a"), ("network", "network")]
)
def test_a_folder_that_no_run_made_is_not_replaced(tmp_path, name, file):
    _write(tmp_path, {file: "mine"})
    with pytest.raises(InputError, match="was not made by hcnlfp"):
        refuse_to_overwrite(tmp_path, name)
