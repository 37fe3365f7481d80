"""SWC files, however they were saved.

The rows are checked here, where their line numbers are known. MorphIO then builds the trees from
a clean copy. It keeps no record of which soma point a tree leaves, so the soma is built here too.
"""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hcnlfp.cells import neurites, tracing
from hcnlfp.cells.morphology import Section
from hcnlfp.errors import InputError

_SOMA = 1
_COLUMN_NAMES = ("id|n|index|sample", "type|t|label", "x", "y", "z", "radius|r", "parent|pid|p")


class _Row(NamedTuple):
    id: int
    type: int
    x: float
    y: float
    z: float
    radius: float
    parent: int
    line: int


def read_swc(text: str, file_name: str) -> tuple[Section, ...]:
    """Sections with the same geometry that NEURON's own importer gives them."""
    rows = sorted(_rows(text, file_name))
    parents = _parents(rows, file_name)
    soma, joints = _soma(rows, parents)
    clean, stems = ["1 1 0 0 0 1 -1"], []
    new_id = dict.fromkeys(joints, 1)
    for index in tracing.parents_first(parents):
        row, parent = rows[index], parents[index]
        if row.type == _SOMA:
            continue
        if parent in joints:
            stems.append(joints[parent])
        new_id[index] = len(clean) + 1
        kind = row.type if row.type in (2, 4) else 3
        place = f"{row.x:.6f} {row.y:.6f} {row.z:.6f} {row.radius:.6f}"
        clean.append(f"{new_id[index]} {kind} {place} {new_id[parent]}")
    traced = neurites.parse("\n".join(clean) + "\n", "swc", file_name)
    return neurites.joined(soma, traced, stems.__getitem__, file_name)


def _fields(line: str) -> list[str]:
    """A comma is a decimal mark where something else separates the columns."""
    line = line.partition("#")[0].replace("\u2212", "-").strip()
    if line.startswith("//") or not line.strip(',;|" \t'):
        return []
    if ";" in line or "|" in line:
        fields = re.split(r"[;|]", line.rstrip(";|"))
    elif _comma_separated(line):
        fields = re.findall(r'\s*("[^"]*"|[^,]*),', line.rstrip(",") + ",")
    else:
        fields = line.split()
    return [field.strip().strip("\"'").replace(",", ".") for field in fields]


def _comma_separated(line: str) -> bool:
    return "," in line and (len(line.split()) < 7 or bool(re.search(r",\s", line)))


def _number(field: str) -> float | None:
    try:
        return float(field)
    except ValueError:
        return None


def _named_columns(header: list[str]) -> list[int] | None:
    """Where each SWC column is, if this line names all seven."""
    names = [re.split(r"[^a-z]", field.lower())[0] for field in header[:7]]
    found = [
        k for known in _COLUMN_NAMES for k, name in enumerate(names) if name in known.split("|")
    ]
    return found if len(found) == 7 == len(set(found)) else None


def _rows(text: str, file_name: str) -> list[_Row]:
    rows: list[_Row] = []
    columns = list(range(7))
    for line, content in enumerate(text.split("\n"), 1):
        fields = _fields(content)
        parsed = [_number(field) for field in fields]
        values = [value for value in parsed if value is not None]
        is_title = not rows and len(values) < 5 and (None in parsed or len(values) < 2)
        if not fields or is_title:
            columns = _named_columns(fields) or columns
            continue
        if None in parsed[:7]:
            cause = f"{fields[parsed.index(None)][:40]!r} is not a number"
            raise tracing.refusal(file_name, line, cause)
        if len(fields) < 7:
            cause = f"{len(fields)} columns, where SWC has id, type, x, y, z, radius and parent"
            raise tracing.refusal(file_name, line, cause)
        if len(values) > 7 and re.fullmatch(r"[-0-9, ]+", content) and _comma_separated(content):
            cause = "there are more than 7 columns: a comma may be a separator or a decimal comma"
            raise tracing.refusal(file_name, line, cause)
        point, kind, x, y, z, radius, parent = (values[column] for column in columns)
        if not all(value.is_integer() for value in (point, kind, parent)) or point < 0:
            cause = "the id, type and parent must be whole numbers, and the id not negative"
            raise tracing.refusal(file_name, line, cause)
        if fault := tracing.point_fault(x, y, z, 2 * radius):
            raise tracing.refusal(file_name, line, fault)
        if len(rows) == tracing.MAX_POINTS:
            cause = f"more than the limit of {tracing.MAX_POINTS:,} points"
            raise tracing.refusal(file_name, line, cause)
        rows.append(_Row(int(point), int(kind), x, y, z, radius, int(parent), line))
    if not rows:
        raise InputError(f"{file_name} has no rows of id, type, x, y, z, radius and parent.")
    return rows


def _parents(rows: list[_Row], file_name: str) -> list[int]:
    """Each row's parent row, in a tree whose root is a soma point."""
    index_of: dict[int, int] = {}
    for index, row in enumerate(rows):
        if row.id in index_of:
            first, second = sorted((row.line, rows[index_of[row.id]].line))
            raise tracing.refusal(file_name, second, f"the id {row.id} is also on line {first}")
        index_of[row.id] = index
    for row in rows:
        if row.parent > 0 and row.parent not in index_of:
            cause = f"the parent {row.parent} of point {row.id} is missing"
            raise tracing.refusal(file_name, row.line, cause)
    parents = [index_of.get(row.parent, -1) for row in rows]
    if (looped := tracing.on_a_cycle(parents)) is not None:
        cause = f"point {rows[looped].id} is its own ancestor, which makes a cycle"
        raise tracing.refusal(file_name, rows[looped].line, cause)
    root, *others = (row for row, parent in zip(rows, parents, strict=True) if parent < 0)
    if others:
        cause = f"point {others[0].id} is a second root; the first is on line {root.line}"
        raise tracing.refusal(file_name, others[0].line, cause)
    somatic = [index for index, row in enumerate(rows) if row.type == _SOMA]
    if not somatic:
        raise InputError(f"{file_name} has no soma: no point has type 1.")
    parents = _rooted_at(somatic[0], parents)
    for index in somatic[1:]:
        if rows[parents[index]].type != _SOMA:
            cause = f"the soma point {rows[index].id} is cut off from the rest of the soma"
            raise tracing.refusal(file_name, rows[index].line, cause)
    return parents


def _rooted_at(root: int, parents: list[int]) -> list[int]:
    turned, previous = list(parents), -1
    while root >= 0:
        turned[root], previous, root = previous, root, parents[root]
    return turned


def _soma(rows: list[_Row], parents: list[int]) -> tuple[list[Section], dict[int, neurites.Joint]]:
    """The soma's sections, and the joint that each of its points offers to a tree."""
    members = [index for index in tracing.parents_first(parents) if rows[index].type == _SOMA]
    points = {i: np.array([rows[i].x, rows[i].y, rows[i].z, 2 * rows[i].radius]) for i in members}
    cloud = np.array(list(points.values()))
    centre, diameter = cloud[0, :3], cloud[0, 3]
    reach = np.linalg.norm(cloud[1:, :3] - centre, axis=1)
    three_point = (
        len(members) == 3
        and parents[members[2]] == members[0]
        and np.allclose(reach, diameter / 2, rtol=0.02)
    )
    steps = [np.linalg.norm(points[i][:3] - points[parents[i]][:3]) for i in members[1:]]
    # A chain that comes back to its start is an outline of the soma, not a stack of slices.
    is_outline = (
        len(members) > 4
        and reach[-1] < 0.25 * sum(steps) > diameter
        and (all(parents[b] == a for a, b in zip(members, members[1:], strict=False)))
    )
    if is_outline:
        centre = cloud[:, :3].mean(axis=0)
        diameter = 2 * np.linalg.norm(cloud[:, :3] - centre, axis=1).mean()
    if three_point or is_outline or not reach.any():
        return [neurites.sphere(centre, diameter)], dict.fromkeys(members, neurites.Joint(0, 0.5))

    # Starting from an end keeps an unbranched soma in one section.
    n_first_children = sum(parents[index] == members[0] for index in members)
    start = members[0] if n_first_children == 1 else members[-1]
    parents = _rooted_at(start, parents)
    children = defaultdict(list)
    for index in members:
        children[parents[index]].append(index)
    sections: list[Section] = []
    joints: dict[int, neurites.Joint] = {}
    stack = [([start], -1)]
    while stack:
        chain, parent = stack.pop()
        while len(children[chain[-1]]) == 1:
            chain += children[chain[-1]]
        section = Section(
            f"soma[{len(sections)}]", "soma", np.array([points[i] for i in chain]), parent
        )
        for index, arc_um in zip(chain, section.arc_um, strict=True):
            fraction = float(arc_um / (section.length_um or 1.0))
            joints.setdefault(index, neurites.Joint(len(sections), fraction, points[index][:3]))
        stack += [([chain[-1], child], len(sections)) for child in children[chain[-1]]]
        sections.append(section)
    return sections, joints
