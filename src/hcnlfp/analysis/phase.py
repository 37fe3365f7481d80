"""Phases of rhythms and of spikes, in degrees. A lag is positive and a lead is negative."""

import numpy as np
from numpy.typing import ArrayLike

from hcnlfp.arrays import Floats


def wrap(angle_deg: ArrayLike) -> Floats:
    """The same angles, from -180° up to 180°."""
    return (np.asarray(angle_deg, dtype=float) + 180.0) % 360.0 - 180.0


def _mean_vector(angle_deg: ArrayLike, axis: int | None) -> np.ndarray:
    angle_rad = np.radians(np.asarray(angle_deg, dtype=float))
    known = np.isfinite(angle_rad)
    total = np.where(known, np.exp(1j * np.nan_to_num(angle_rad)), 0).sum(axis)
    with np.errstate(invalid="ignore"):
        return total / known.sum(axis)


def circular_mean(angle_deg: ArrayLike, axis: int | None = None) -> Floats:
    """The direction of the mean unit vector. NaN entries are left out; none at all gives NaN."""
    return np.degrees(np.angle(_mean_vector(angle_deg, axis)))


def coherence(angle_deg: ArrayLike, axis: int | None = None) -> Floats:
    """The squared length of the mean unit vector: 0 for uniform phases, 1 for a single phase.

    Sinha & Narayanan (2015), Eq. S14. NaN entries are left out.
    """
    return np.abs(_mean_vector(angle_deg, axis)) ** 2


def _cycles(time_ms: Floats, starts_ms: Floats, period_ms: float) -> list[slice]:
    first = np.searchsorted(time_ms, np.asarray(starts_ms) - 1e-9)
    width = round(period_ms / (time_ms[1] - time_ms[0]))
    return [slice(start, start + width) for start in first]


def fourier_trough_deg(
    time_ms: Floats, values: Floats, starts_ms: Floats, period_ms: float
) -> Floats:
    """Where the best-fitting sinusoid has its trough, in each cycle; time 0 is 0°.

    Time is the last axis of `values`, and cycles take its place in the answer.
    """
    angles = []
    for cycle in _cycles(time_ms, starts_ms, period_ms):
        angle_rad = 2 * np.pi * time_ms[cycle] / period_ms
        basis = np.stack([np.cos(angle_rad), np.sin(angle_rad), np.ones_like(angle_rad)], axis=1)
        fit = values[..., cycle] @ np.linalg.pinv(basis).T
        angles.append(np.degrees(np.arctan2(-fit[..., 1], -fit[..., 0])))
    return np.stack(angles, axis=-1)


def minimum_trough_deg(
    time_ms: Floats, values: Floats, starts_ms: Floats, period_ms: float
) -> Floats:
    """Where the waveform itself is lowest, in each cycle. Shapes are as in `fourier_trough_deg`."""
    cycles = _cycles(time_ms, starts_ms, period_ms)
    times_ms = np.stack([time_ms[cycle][values[..., cycle].argmin(-1)] for cycle in cycles], -1)
    return wrap(360.0 * times_ms / period_ms)


def first_spike_deg(spike_times_ms: Floats, starts_ms: Floats, period_ms: float) -> Floats:
    """The phase of the first spike in each cycle, or NaN where there is none; time 0 is 0°."""
    times_ms = np.append(np.sort(spike_times_ms), np.inf)
    first_ms = times_ms[np.searchsorted(times_ms, starts_ms)]
    return wrap(360.0 * np.where(first_ms < starts_ms + period_ms, first_ms, np.nan) / period_ms)
