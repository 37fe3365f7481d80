"""Geometry-only hoc files, read as data. Nothing in them is ever executed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hcnlfp.cells import tracing
from hcnlfp.cells.morphology import Kind, Section
from hcnlfp.errors import InputError

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|/\*.*?\*/)
    |(?P<unclosed>/\*)
    |(?P<string>"(?:[^"\\\n]|\\.)*")
    |(?P<number>[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<name>[A-Za-z_][A-Za-z_0-9]*)
    |(?P<sign>.)""",
    re.VERBOSE | re.DOTALL,
)
_KINDS: tuple[tuple[str, Kind], ...] = (
    (r"soma", "soma"),
    (r"hill|iseg|ais", "ais"),
    (r"axon|myelin|node", "axon"),
    (r"api|trunk|tuft|obl", "apical"),
)
_MAX_NESTING = 50


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


@dataclass
class _Draft:
    line: int  # of its `connect` if it has one, otherwise of its `create`
    points: list[list[float]] = field(default_factory=list)
    parent: str | None = None
    parent_x: float = 1.0
    backwards: bool = False


def read_hoc(text: str, file_name: str) -> tuple[Section, ...]:
    """Sections under their hoc names, which also give their kinds (`basal` if they say nothing)."""
    drafts = _Parser(text, file_name).parse()
    if not drafts:
        raise InputError(f"{file_name} creates no sections.")
    names = list(drafts)
    number = {name: index for index, name in enumerate(names)}
    parents = [number[draft.parent] if draft.parent else -1 for draft in drafts.values()]
    for name, draft in drafts.items():
        if len(draft.points) < 2:
            raise tracing.refusal(
                file_name, draft.line, f"{name} needs at least two pt3dadd points"
            )
    if (looped := tracing.on_a_cycle(parents)) is not None:
        name = names[looped]
        raise tracing.refusal(file_name, drafts[name].line, f"connecting {name} closes a cycle")
    first, *others = (name for name in names if drafts[name].parent is None)
    if others:
        cause = f"{others[0]} has no parent, so it is a second root beside {first}"
        raise tracing.refusal(file_name, drafts[others[0]].line, cause)
    sections = []
    for (name, draft), parent in zip(drafts.items(), parents, strict=True):
        points = np.array(draft.points[::-1] if draft.backwards else draft.points)
        flipped = draft.parent is not None and drafts[draft.parent].backwards
        parent_x = 1 - draft.parent_x if flipped else draft.parent_x
        sections.append(Section(name, _kind(name), points, parent, parent_x))
    return tracing.tidy(sections, file_name)


def _kind(name: str) -> Kind:
    for pattern, kind in _KINDS:
        if re.search(rf"(?<![a-z])(?:{pattern})", name.lower()):
            return kind
    return "basal"


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        if match.lastgroup != "skip":
            yield _Token(str(match.lastgroup), match.group(), line)
        line += match.group().count("\n")
    yield _Token("end", "the end of the file", line)


class _Parser:
    def __init__(self, text: str, file_name: str) -> None:
        self._file_name = file_name
        self._stream = _tokens(text)
        self._next = next(self._stream)
        self._line = 1
        self._drafts: dict[str, _Draft] = {}
        self._bases: set[str] = set()
        self._accessed: str | None = None
        self._n_points = 0

    def parse(self) -> dict[str, _Draft]:
        while self._next.kind != "end":
            self._statement(None, 0)
        return self._drafts

    def _refusal(self, cause: str) -> InputError:
        return tracing.refusal(self._file_name, self._line, cause)

    def _take(self) -> _Token:
        token = self._next
        self._next, self._line = next(self._stream, token), token.line
        return token

    def _accept(self, sign: str) -> bool:
        return self._next.text == sign and bool(self._take())

    def _expect(self, wanted: str) -> str:
        """Take one token: a `name`, `number` or `string`, or this very sign."""
        token = self._take()
        if wanted != (token.text if token.kind == "sign" else token.kind):
            what = f"a plain {wanted}" if wanted.isalpha() else f"'{wanted}'"
            raise self._refusal(f"expected {what}, found {token.text[:40]!r}")
        return token.text

    def _statement(self, current: str | None, depth: int) -> None:
        token = self._take()
        if depth > _MAX_NESTING:
            raise self._refusal(f"blocks are nested more than {_MAX_NESTING} deep")
        if token.text == "{":
            while not self._accept("}"):
                if self._next.kind == "end":
                    raise tracing.refusal(self._file_name, token.line, "this '{' is never closed")
                self._statement(current, depth + 1)
        elif token.text == "create":
            self._create()
            while self._accept(","):
                self._create()
        elif token.text == "access":
            self._accessed = self._section(self._expect("name"))
        elif token.text == "connect":
            self._connect(current)
        elif token.text == "pt3dadd":
            self._add_point(current)
        elif token.text == "pt3dclear":
            self._arguments()
            self._drafts[self._in_use(current)].points.clear()
        elif token.text in self._bases:
            self._statement(self._section(token.text), depth + 1)
        elif token.kind == "unclosed":
            raise self._refusal("this comment is never closed")
        elif not self._skip_harmless(token):
            raise self._refusal(
                f"{token.text[:40]!r} is neither geometry nor a section created above. A hoc file "
                "is read as data, never run: it may hold create, access, connect, pt3dclear and "
                "pt3dadd with plain numbers. Save other cells as SWC"
            )

    def _skip_harmless(self, token: _Token) -> bool:
        """Pass over labels and display hints, which change neither shape nor membrane."""
        if token.text in ("define_shape", "pt3dstyle"):
            self._arguments()
        elif token.text in ("print", "strdef"):
            while self._expect("string" if token.text == "print" else "name") and self._accept(","):
                pass
        elif token.kind == "name" and self._accept("="):
            return self._take().kind == ("number" if token.text == "nseg" else "string")
        else:
            return False
        return True

    def _arguments(self) -> list[float]:
        self._expect("(")
        values: list[float] = []
        while not self._accept(")"):
            if values:
                self._expect(",")
            values.append(float(self._expect("number")))
        return values

    def _index(self) -> int | None:
        if not self._accept("["):
            return None
        text = self._expect("number")
        if not text.isdigit() or float(text) > tracing.MAX_SECTIONS:
            raise self._refusal(
                f"{text[:40]} is not a whole number within the limit of "
                f"{tracing.MAX_SECTIONS:,} sections"
            )
        self._expect("]")
        return int(float(text))

    def _create(self) -> None:
        base, count = self._expect("name"), self._index()
        if base in self._bases:
            raise self._refusal(f"{base} is created twice")
        self._bases.add(base)
        for name in [base] if count is None else [f"{base}[{i}]" for i in range(count)]:
            self._drafts[name] = _Draft(self._line)
        if len(self._drafts) > tracing.MAX_SECTIONS:
            raise self._refusal(f"more than the limit of {tracing.MAX_SECTIONS:,} sections")

    def _section(self, base: str) -> str:
        index = self._index()
        # In hoc, `soma` and `soma[0]` are the same section.
        spellings = [f"{base}[{index}]"] if index else [base, f"{base}[0]"]
        for name in spellings:
            if name in self._drafts:
                return name
        raise self._refusal(f"the section {spellings[0]} is missing: it was never created")

    def _in_use(self, current: str | None) -> str:
        name = current or self._accessed or next(iter(self._drafts), None)
        if name is None:
            raise self._refusal("no section has been created yet")
        return name

    def _add_point(self, current: str | None) -> None:
        point = self._arguments()
        if len(point) != 4:
            raise self._refusal("pt3dadd takes x, y, z and a diameter")
        if fault := tracing.point_fault(*point):
            raise self._refusal(fault)
        self._n_points += 1
        if self._n_points > tracing.MAX_POINTS:
            raise self._refusal(f"more than the limit of {tracing.MAX_POINTS:,} points")
        self._drafts[self._in_use(current)].points.append(point)

    def _connect(self, current: str | None) -> None:
        """Both `connect child(0), parent(1)` and `parent connect child(0), 1`."""
        name = self._section(self._expect("name"))
        end = self._arguments()
        self._expect(",")
        if self._next.kind == "name":
            parent, place = self._section(self._take().text), self._arguments()
        else:
            parent, place = self._in_use(current), [float(self._expect("number"))]
        if end not in ([0], [1]) or len(place) != 1 or not 0 <= place[0] <= 1:
            raise self._refusal("connect joins end 0 or 1 of a section to a place from 0 to 1")
        child = self._drafts[name]
        if child.parent not in (None, parent):
            raise self._refusal(f"{name} already has the parent {child.parent}")
        child.parent, child.parent_x, child.backwards = parent, place[0], end == [1]
        child.line = self._line
