"""Neurolucida text files (.asc), through MorphIO."""

import re

import numpy as np

from hcnlfp.cells import neurites, tracing
from hcnlfp.cells.morphology import Section
from hcnlfp.errors import InputError

_NUMBER = r"([-+]?(?:[0-9.]+(?:e[-+]?[0-9]+)?|nan|inf))"
_POINT = re.compile(rf"\(\s*{_NUMBER}\s+{_NUMBER}\s+{_NUMBER}\s+{_NUMBER}", re.IGNORECASE)
_MAX_NESTING = 1_000


def read_neurolucida(text: str, file_name: str) -> tuple[Section, ...]:
    """The cell body's outline becomes a sphere of its mean radius; trees join its middle."""
    lines = [line.partition(";")[0] for line in text.split("\n")]
    _check_size(lines, file_name)
    traced = neurites.parse(text, "asc", file_name)
    outline = np.asarray(traced.soma.points, dtype=float)
    if not len(outline):
        raise InputError(f"{file_name} has no soma: no contour is marked (CellBody).")
    centre = outline.mean(axis=0)
    diameter = 2 * np.linalg.norm(outline - centre, axis=1).mean()
    if len(outline) == 1:
        diameter = traced.soma.diameters[0]
    if fault := tracing.point_fault(*np.append(centre, diameter)):
        raise InputError(f"{file_name}, in the cell body: {fault}.")
    for point in np.column_stack([traced.points, traced.diameters]).tolist():
        if fault := tracing.point_fault(*point):
            raise tracing.refusal(file_name, _line_of(point, lines), fault)
    soma = neurites.sphere(centre, float(diameter))
    return neurites.joined([soma], traced, lambda _: neurites.Joint(0, 0.5), file_name)


def _check_size(lines: list[str], file_name: str) -> None:
    """MorphIO recurses into brackets, so their depth is bounded before it sees them."""
    depth = n_points = 0
    for number, line in enumerate(lines, 1):
        for bracket in re.findall(r'"[^"]*"|[()]', line):
            depth += (bracket == "(") - (bracket == ")")
            if depth > _MAX_NESTING:
                cause = f"branches are nested more than {_MAX_NESTING:,} deep"
                raise tracing.refusal(file_name, number, cause)
        n_points += len(_POINT.findall(line))
        if n_points > tracing.MAX_POINTS:
            cause = f"more than the limit of {tracing.MAX_POINTS:,} points"
            raise tracing.refusal(file_name, number, cause)


def _line_of(point: list[float], lines: list[str]) -> int:
    for number, line in enumerate(lines, 1):
        for found in _POINT.findall(line):
            if np.allclose(np.array(found, dtype=float), point, equal_nan=True):
                return number
    return len(lines)
