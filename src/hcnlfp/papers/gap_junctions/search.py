"""Finds the input strengths at which the cell fires once, or once a cycle."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from hcnlfp.arrays import Floats
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.run import Result, Run

Key = TypeVar("Key")

TOLERANCE = 0.15
"""A count this close to 1 meets the criterion."""

_GOOD_ENOUGH = 0.05
_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Problem:
    """Find a strength for `run` at which `count` of the result is 1, starting from `ladder`.

    Of several such strengths the search takes the one nearest to `preferred`, or without it the
    middle one. It tries nothing above `ceiling`.
    """

    run: Callable[[float], Run]
    count: Callable[[Result], float]
    ladder: Floats
    preferred: float | None = None
    ceiling: float = np.inf


@dataclass(frozen=True, eq=False)
class Found:
    """The best strength and its count, and every pair that was tried, weakest first."""

    strength: float
    count: float
    tried: Mapping[float, float]

    @property
    def met(self) -> bool:
        return abs(self.count - 1) <= TOLERANCE


def search(compute: Compute, problems: Mapping[Key, Problem]) -> dict[Key, Found]:
    """Solve the problems side by side, so that their candidates share batches."""
    tried: dict[Key, dict[float, float]] = {key: {} for key in problems}
    ladders = {key: problem.ladder for key, problem in problems.items()}
    found: dict[Key, Found] = {}
    for _ in range(_ROUNDS):
        candidates = [
            (key, strength)
            for key, ladder in ladders.items()
            for strength in {float(f"{min(s, problems[key].ceiling):.4g}"): None for s in ladder}
            if strength not in tried[key]
        ]
        results = compute.sweep(problems[key].run(strength) for key, strength in candidates)
        for (key, strength), result in zip(candidates, results, strict=True):
            tried[key][strength] = problems[key].count(result)
        found = {key: _best(dict(sorted(tried[key].items())), problems[key]) for key in problems}
        ladders = {
            key: _next_ladder(found[key], len(problem.ladder))
            for key, problem in problems.items()
            if abs(found[key].count - 1) > _GOOD_ENOUGH
        }
    return found


def _rising_limb(tried: Mapping[float, float]) -> tuple[Floats, Floats]:
    """Up to where the count first passes 1 or collapses; beyond lies depolarisation block."""
    strengths, counts = np.array(list(tried.items())).T
    collapsed = counts < 0.5 * np.maximum.accumulate(counts)
    ends = np.flatnonzero((counts > 1 + _GOOD_ENOUGH) | collapsed)
    end = ends[0] + 1 if ends.size else len(counts)
    return strengths[:end], counts[:end]


def _best(tried: dict[float, float], problem: Problem) -> Found:
    strengths, counts = _rising_limb(tried)
    # A ratio, so that any number of spikes is nearer to one than none is.
    miss = np.abs(np.log(np.maximum(counts, 1e-9)))
    best = strengths[miss <= miss.min() + 1e-9]
    if problem.preferred is None:
        strength = best[len(best) // 2]
    elif not counts.any():
        strength = best[-1]
    else:
        strength = best[np.argmin(np.abs(np.log(best / problem.preferred)))]
    return Found(float(strength), tried[strength], tried)


def _next_ladder(found: Found, size: int) -> Floats:
    strengths, counts = _rising_limb(found.tried)
    top = len(counts) - 1 - int(np.argmax(counts[::-1]))
    if not counts.any():  # too weak, or already in block
        low, high = strengths[0] / 10, strengths[-1] * 30
    elif counts[0] > 1:
        low, high = strengths[0] / 30, strengths[0]
    elif counts[-1] > 1:
        low, high = strengths[-2:]
    elif top == len(counts) - 1:
        low, high = strengths[-1], strengths[-1] * 30
    else:  # the count peaks below 1, so look around its peak
        low, high = strengths[max(top - 1, 0)], strengths[top + 1]
    return np.geomspace(low, high, size + 2)[1:-1]
