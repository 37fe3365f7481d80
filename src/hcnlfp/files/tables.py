"""Tables of numbers, read the same however they were saved.

The layout (separator, decimal mark, header) is found from the rows of numbers themselves.
docs/recordings.md lists the forms that are accepted.
"""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mode

import numpy as np

from hcnlfp.arrays import Floats, Ints
from hcnlfp.errors import InputError
from hcnlfp.files.text import read_text
from hcnlfp.files.units import quantity_of, split_unit

_LIMIT_MB = 500
_LIMIT_COLUMNS = 2048
_LIMIT_LINE_CHARACTERS = 100_000
_SAMPLED_ROWS = 40

_SEPARATORS = ("\t", ";", ",", " ")
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_WITH_POINT = re.compile(
    rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:,\d{{3}})+)(?:\.\d*)?|\.\d+){_EXPONENT}"
)
_WITH_COMMA = re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d+)?|,\d+){_EXPONENT}")
_SURE_DECIMAL_COMMA = re.compile(r",(?:\d{1,2}|\d{4,})(?!\d)")
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity)", re.IGNORECASE)
_MISSING = re.compile(r"|n/?a|null|none|-+|#.*", re.IGNORECASE)
# A spreadsheet's #N/A or #DIV/0! is a damaged value, not a comment.
_COMMENT = re.compile(r"(?:#(?!N/A|[A-Z/0]+[!?])|%|//|```)[#%/]*\s*")
_TRAILING_COMMENT = re.compile(r" +# .*")
_THIN_SPACE_IN_NUMBER = re.compile(r"(?<=\d)[\u00a0\u2009\u202f](?=\d{3})")


@dataclass(frozen=True, eq=False)
class Table:
    """The numeric columns of a file: `values` has shape (rows, columns) and is all finite.

    `names` is empty without a header; a row of units is folded in as `name (unit)`. `lines`
    gives each row's line in the file, and `skipped` names the columns that hold no numbers.
    """

    path: Path
    names: tuple[str, ...]
    values: Floats
    lines: Ints
    skipped: tuple[str, ...] = ()

    def even_step(self, column: int, rows: slice = slice(None)) -> float:
        """The sampling step of a time column, in its own unit. Gaps are refused with their line."""
        times, lines = self.values[rows, column], self.lines[rows]
        if len(times) < 2:
            raise InputError(f"{self.path}, line {lines[0]}: one row is not a time series")
        steps = np.diff(times)
        usual = float(np.median(steps))
        # Half a step of slack admits time stamps that were rounded when they were saved.
        uneven = np.flatnonzero((steps <= 0) | (np.abs(steps - usual) > 0.5 * abs(usual)))
        if uneven.size:
            row = uneven[0]
            raise InputError(
                f"{self.path}, line {lines[row + 1]}: time goes from {times[row]:.10g} to "
                f"{times[row + 1]:.10g}, but the usual step is {usual:.6g}. Rows must be in "
                "order and evenly spaced, with no gaps."
            )
        step = float(times[-1] - times[0]) / (len(times) - 1)
        drift = np.abs(times - times[0] - step * np.arange(len(times)))
        if drift.max() > step:
            raise InputError(
                f"{self.path}, near line {lines[np.argmax(drift)]}: the sampling step changes. "
                "Resample the record at one rate."
            )
        return step


@dataclass(frozen=True)
class _Layout:
    separator: str
    width: int
    numeric: tuple[int, ...]


def read_table(path: Path | str) -> Table:
    """Read two or more columns of numbers; a value that is missing or unclear is refused."""
    path = Path(path)
    text_lines = _normalised(read_text(path, _LIMIT_MB)).split("\n")
    if max(map(len, text_lines)) > _LIMIT_LINE_CHARACTERS:
        raise InputError(
            f"{path} has a line of over {_LIMIT_LINE_CHARACTERS:,} characters; "
            "a table needs one row a sample"
        )
    filled = [index for index, line in enumerate(text_lines) if line.strip(' \t,;"')]
    content = [index for index in filled if not _COMMENT.match(text_lines[index].lstrip())]
    layout = _find_layout(path, text_lines, content)
    start = next((at for at, i in enumerate(content) if _is_data(text_lines[i], layout)), None)
    if start is None:
        raise InputError(f"{path} has no complete row of numbers")
    body = content[start:]
    above = {index + 1: text_lines[index] for index in filled[: filled.index(body[0])]}
    names = _find_names(path, above, layout)
    layout = replace(layout, width=max(layout.width, len(names)))
    lines = np.array(body) + 1
    values = _read_values(path, [text_lines[index] for index in body], lines, layout)
    return Table(
        path,
        tuple(names[column] for column in layout.numeric) if names else (),
        values,
        lines,
        tuple(name for column, name in enumerate(names) if name and column not in layout.numeric),
    )


def _normalised(text: str) -> str:
    if text.isascii():
        return text
    text = _THIN_SPACE_IN_NUMBER.sub("", text).replace("\N{MINUS SIGN}", "-")
    # NFKC would turn a superscript into a digit of the number before it.
    return unicodedata.normalize("NFKC", re.sub("([²³¹⁰-⁹])", r"^\1", text))


def _cells(line: str, separator: str) -> list[str]:
    """The cells of a line, without the empty ones at its end."""
    if "#" in line:
        line = _TRAILING_COMMENT.sub("", line)
    if '"' in line:
        line = line.replace("\t", " ").strip() if separator == " " else line
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(None if separator == " " else separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_number(cell: str) -> bool:
    return any(form.fullmatch(cell) for form in (_WITH_POINT, _WITH_COMMA, _NOT_FINITE))


def _is_data(line: str, layout: _Layout) -> bool:
    cells = _cells(line, layout.separator)
    return all(column < len(cells) and _is_number(cells[column]) for column in layout.numeric)


def _find_layout(path: Path, text_lines: list[str], content: list[int]) -> _Layout:
    """The separator that best turns rows from the end of the file into numbers."""
    tail = content[len(content) // 2 :]
    sample = [text_lines[index] for index in tail[:: len(tail) // _SAMPLED_ROWS + 1]]
    best, best_score = None, 0.0
    for separator in _SEPARATORS:
        rows = [_cells(line, separator) for line in sample]
        hits = [tuple(at for at, cell in enumerate(row) if _is_number(cell)) for row in rows]
        counts = Counter(column for row in hits for column in row)
        numeric = tuple(sorted(column for column, n in counts.items() if 3 * n > len(rows)))
        if len(numeric) < 2:
            continue
        filled = sum(bool(cell) for row in rows for cell in row)
        score = len(numeric) * hits.count(numeric) / filled + 1e-3 * counts.total() / filled
        if score > best_score:
            width = max(mode(map(len, rows)), numeric[-1] + 1)
            best, best_score = _Layout(separator, width, numeric), score
    if best is None:
        seen = f"; line {tail[-1] + 1} reads {_shown(text_lines[tail[-1]])}" if tail else ""
        raise InputError(f"{path} has no rows of two or more plain numbers{seen}")
    if best.width > _LIMIT_COLUMNS:
        raise InputError(
            f"{path} has {best.width:,} columns; the limit is {_LIMIT_COLUMNS:,}. "
            "A table needs one row a sample."
        )
    return best


def _find_names(path: Path, above: dict[int, str], layout: _Layout) -> list[str]:
    """Column names from the lines above the numbers, which are keyed by line number."""
    _refuse_damaged_first_row(path, above, layout)
    rows = [cells for line in above.values() if (cells := _header_cells(line, layout))]
    if not rows:
        return []
    # A comment may stand between the header and the numbers, so a plain line wins.
    plain = [line for line in above.values() if not _COMMENT.match(line.lstrip())]
    if plain and _header_cells(plain[-1], layout):
        rows = [cells for line in plain if (cells := _header_cells(line, layout))]
    last = rows[-1]
    units = [cell.strip("()[]- ") for cell in last]
    known = sum(not unit or quantity_of(unit) is not None for unit in units)
    bracketed = all(cell[:1] in "([" for cell in last)
    if len(rows) > 1 and (bracketed or known >= max(2, len(units) - 1)):
        units += [""] * (len(rows[-2]) - len(units))
        pairs = zip(rows[-2], units, strict=False)
        return [f"{n} ({unit})" if unit and not split_unit(n)[1] else n for n, unit in pairs]
    return last


def _header_cells(line: str, layout: _Layout) -> list[str]:
    """One name a column, or nothing if the line cannot be the header."""
    comment = _COMMENT.match(line.lstrip())
    line = line.lstrip()[comment.end() :] if comment else line
    readings = [_cells(line, layout.separator)]
    if layout.separator == " ":
        words = re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])?", line) if line[:1] not in "([" else []
        exact = [_cells(line, "\t"), re.split(r"\s{2,}", line.strip()), _cells(line, ",")]
        readings = [*exact, *readings] if '"' in line else [*exact, words, *readings]
        return next((cells for cells in readings if len(cells) == layout.width), [])
    return readings[0] if len(readings[0]) > layout.numeric[-1] else []


def _refuse_damaged_first_row(path: Path, above: dict[int, str], layout: _Layout) -> None:
    """A first row with a bad value must not pass for a title or a header."""
    plain = [(at, line) for at, line in above.items() if not _COMMENT.match(line.lstrip())]
    if not plain:
        return
    at, line = plain[-1]
    cells = _cells(line, layout.separator) + [""] * layout.width
    values = [cells[column] for column in layout.numeric]
    if not _is_number(values[0]) and 2 * sum(map(_is_number, values)) < len(values):
        return
    # Columns may be named by numbers, as depths are, if the first has a real name.
    named = not _MISSING.fullmatch(values[0]) and not re.search(r"\d", values[0])
    below_header = len(plain) > 1 and _header_cells(plain[-2][1], layout)
    if below_header or not named:
        bad = next(column for column in layout.numeric if not _is_number(cells[column]))
        raise _bad_value(path, at, bad, cells[bad])


def _read_values(path: Path, rows: list[str], lines: Ints, layout: _Layout) -> Floats:
    values = _read_plain(rows, layout)
    if values is None:
        comma = _has_decimal_comma(path, _numeric_cells(path, rows, lines, layout))
        numbers = (
            float(cell.replace(".", "").replace(",", ".") if comma else cell.replace(",", ""))
            for _, cell in _numeric_cells(path, rows, lines, layout)
        )
        values = np.fromiter(numbers, float).reshape(len(rows), -1)
    if not np.isfinite(values).all():
        row, position = np.argwhere(~np.isfinite(values))[0]
        column = layout.numeric[position]
        raise _bad_value(path, lines[row], column, _cells(rows[row], layout.separator)[column])
    return values


def _read_plain(rows: list[str], layout: _Layout) -> Floats | None:
    """NumPy's fast reader, for a table of nothing but ungrouped numbers."""
    separator = None if layout.separator == " " else layout.separator
    commas = separator != "," and not any("." in row for row in rows)
    if commas and any(map(_SURE_DECIMAL_COMMA.search, rows)):
        rows = [row.replace(",", ".") for row in rows]
    rows = [row.rstrip(layout.separator) for row in rows]
    try:
        values = np.loadtxt(rows, delimiter=separator, comments=None, quotechar='"', ndmin=2)
    except ValueError:
        return None
    return values if values.shape == (len(rows), len(layout.numeric)) else None


def _numeric_cells(
    path: Path, rows: list[str], lines: Ints, layout: _Layout
) -> Iterator[tuple[int, str]]:
    """The line and the text of every value, row by row."""
    for at, row in zip(lines.tolist(), rows, strict=True):
        cells = _cells(row, layout.separator)
        if any(map(_is_number, cells[layout.width :])):
            raise InputError(
                f"{path}, line {at}: {len(cells)} values, where other rows have {layout.width}"
            )
        for column in layout.numeric:
            cell = cells[column] if column < len(cells) else ""
            if not _is_number(cell):
                raise _bad_value(path, at, column, cell)
            yield at, cell


def _has_decimal_comma(path: Path, cells: Iterator[tuple[int, str]]) -> bool:
    """Decide once for the whole file, from the values that can be read only one way."""
    first: dict[str, str] = {}
    for at, cell in cells:
        point, comma = _WITH_POINT.fullmatch(cell), _WITH_COMMA.fullmatch(cell)
        if bool(point) != bool(comma):
            first.setdefault("point" if point else "comma", f"{cell} on line {at}")
        elif "," in cell:
            first.setdefault("either", f"{cell} on line {at}")
    if "point" in first and "comma" in first:
        raise InputError(
            f"{path} mixes decimal marks: {first['point']} and {first['comma']}. Use one of them."
        )
    if list(first) == ["either"]:
        raise InputError(
            f"{path}: the comma in {first['either']} could mark decimals or thousands. "
            "Save the table with decimal points."
        )
    return "comma" in first


def _bad_value(path: Path, line: int, column: int, cell: str) -> InputError:
    fault = f"{_shown(cell)} is not a finite number" if cell else "the value is missing"
    return InputError(f"{path}, line {line}, column {column + 1}: {fault}")


def _shown(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")
