import codecs
import os

import pytest

from hcnlfp.errors import InputError
from hcnlfp.files.text import read_text

TEXT = "depth (µm)\n1 2 3\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "cp1252"),
    ],
)
def test_every_encoding_and_line_end_gives_the_same_text(tmp_path, mark, encoding, line_end):
    file = tmp_path / "file"
    file.write_bytes(mark + TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(file) == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (bytes(range(256)), "binary file"),
        (codecs.BOM_UTF16_LE + b"a\0b", "damaged at byte"),
        (b"1" * 2000, "the limit is 0.001 MB"),
    ],
)
def test_unreadable_content_is_refused_with_its_cause(tmp_path, content, cause):
    file = tmp_path / "file"
    file.write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_text(file, limit_mb=0.001)


def test_only_regular_files_are_opened(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, cause in [("absent", "no such file"), (".", "regular file"), ("pipe", "regular")]:
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name)
