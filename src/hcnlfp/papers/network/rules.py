"""The rule of each claim about the network, as a test of one wiring's measurements."""

from collections.abc import Callable

import numpy as np
import pandas as pd

MEASURES = ("hae_ms", "peak_hz", "log_power")
RESONANCE_HZ = 11.7
# At this rate a quarter of the cells fire in the average bin, with or without any synchrony.
SATURATED_HZ = 1000 * 0.25 / 6

# A silent network has no power; this stands in for it on a logarithmic scale.
_LEAST_POWER = 1e-6


def synchronous(runs: pd.DataFrame) -> pd.Series:
    """Over 90% of the time in HAEs, and not merely by being saturated."""
    return (runs.hae_percent > 90) & (runs.rate_hz <= SATURATED_HZ)


def _near(values: pd.Series, centre: float, margin: float) -> pd.Series:
    return (values - centre).abs() <= margin


# The claim's id, the condition that it is about, and its rule.
SINGLE_RUN: dict[str, tuple[str, Callable[[pd.DataFrame], pd.Series]]] = {
    "NET-03": ("drive", lambda runs: _near(runs.peak_hz, 17.8, 1) & synchronous(runs)),
    "NET-04": ("drive_h", lambda runs: _near(runs.peak_hz, 20, 1.5) & synchronous(runs)),
    "NET-05": ("undriven", lambda runs: runs.n_spikes == 0),
    "NET-06": ("undriven_h", lambda runs: _near(runs.fundamental_hz, 10, 1.5)),
    "NET-07": ("spikes", lambda r: _near(r.peak_hz, 18, 1.5) & r.hae_percent.between(10, 90)),
    "NET-08": ("spikes_h", lambda runs: _near(runs.peak_hz, 27, 3) & (runs.hae_percent < 10)),
}


def condition(runs: pd.DataFrame, name: str) -> pd.DataFrame:
    """One condition's rows, by wiring."""
    return runs[runs.condition == name].set_index("wiring")


def holds(claim: str, runs: pd.DataFrame) -> pd.Series:
    """Whether a claim of `SINGLE_RUN` holds, by wiring."""
    name, rule = SINGLE_RUN[claim]
    return rule(condition(runs, name))


def most(passed: pd.Series) -> bool:
    return bool(passed.mean() > 0.5)


def fraction(passed: pd.Series) -> str:
    return f"{passed.sum()} of {len(passed)}"


def level(grid: pd.DataFrame, gh: float) -> pd.DataFrame:
    """The measures at one share of g_h, by wiring, randomness and input rate."""
    rows = grid[grid.gh == gh].set_index(["wiring", "ap_randomness", "ap_rate_hz"]).sort_index()
    log_power = np.log10(rows.power_spikes2_hz.clip(lower=_LEAST_POWER))
    return rows.assign(log_power=log_power)[list(MEASURES)]


def effect(grid: pd.DataFrame, gh: float = 1.0) -> pd.DataFrame:
    """Each measure with this share of g_h, less that without I_h."""
    with_h = level(grid, gh)
    return with_h - level(grid, 0.0).loc[with_h.index]


def weakest_trend(grid: pd.DataFrame) -> pd.Series:
    """Without I_h, the highest rank correlation of HAE duration with rate, at randomness > 0.15.

    A duration that never changes counts as no correlation.
    """
    rows = level(grid, 0.0).query("ap_randomness > 0.15").reset_index()
    curves = rows.groupby(["wiring", "ap_randomness"])[["hae_ms", "ap_rate_hz"]]
    trends = curves.apply(lambda curve: curve.corr("spearman").iloc[0, 1])
    return trends.fillna(0.0).groupby("wiring").max()


def power_drops(grid: pd.DataFrame) -> pd.Series:
    return effect(grid).query("ap_randomness > 0 and ap_rate_hz > 0.1").log_power < 0


def plateau_end_hz(grid: pd.DataFrame, gh: float) -> pd.Series:
    """The lowest input rate that moves the peak 2 Hz from where the slowest input leaves it.

    It is the median over randomness, and infinite if the peak never moves that far.
    """
    peaks_hz = level(grid, gh).peak_hz.unstack("ap_rate_hz")
    moved = peaks_hz.sub(peaks_hz.iloc[:, 0], axis=0).abs() >= 2
    ends_hz = moved.idxmax(axis=1).where(moved.any(axis=1), np.inf)
    return ends_hz.groupby("wiring").agg(lambda ends: np.sort(ends)[len(ends) // 2])


def resonance_is_ordinary(grid: pd.DataFrame) -> pd.DataFrame:
    """By wiring and measure: is the effect of I_h at 11.7 Hz within the spread of its neighbours'?

    An effect is the size of the change, averaged over randomness. The spread is its standard
    deviation across wirings.
    """
    sizes = effect(grid).abs().fillna(0.0).groupby(["ap_rate_hz", "wiring"]).mean()
    neighbours = np.maximum(sizes.loc[8.0], sizes.loc[15.0])
    return sizes.loc[RESONANCE_HZ] <= neighbours + sizes.loc[RESONANCE_HZ].std().fillna(0.0)


def share_of_effect(grid: pd.DataFrame, gh: float) -> pd.DataFrame:
    """By wiring and measure, the mean size of the change with `gh`, over that with all of g_h."""
    part = effect(grid, gh).abs()
    whole = effect(grid).abs().loc[part.index]
    return part.groupby("wiring").mean() / whole.groupby("wiring").mean()


def share_of_power_drop(grid: pd.DataFrame, gh: float) -> pd.Series:
    """The mean drop in log power with `gh`, over the full drop at the same points if it has one."""
    part = effect(grid, gh).log_power
    whole = effect(grid).log_power.loc[part.index].groupby("wiring").mean()
    return part.groupby("wiring").mean() / whole.where(whole < 0)
