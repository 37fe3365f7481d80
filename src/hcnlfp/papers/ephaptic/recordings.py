"""The laminar potentials of Fig. 7: synthetic theta, and a recorded or synthetic sharp wave."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import signal

from hcnlfp.arrays import Floats
from hcnlfp.fields.imposed import Laminar

SAMPLE_MS = 0.5
_EPOCH_MS = np.arange(0, 1000 + SAMPLE_MS, SAMPLE_MS)

# Eight sites from stratum oriens to lacunosum-moleculare, after the paper's description.
_SITES_UM = np.arange(-200.0, 501.0, 100.0)
_THETA_MV = np.array([0.2, 0.22, 0.25, 0.2, 0.3, 0.55, 0.8, 1.0])
_THETA_LAG_DEG = np.array([0, 0, 0, 40, 110, 155, 175, 180])

# The channels of sig.dat that lie on one line, and their depths in its author's drawing. He gives
# the spacing of channels 0-7 as 50 µm, where the drawing has 61.4. The ripple marks the cell layer.
_DRAWN_DEPTH = {15: 81.6, 13: 111.9, 11: 142.7, 9: 173.1, 7: 233.6, 6: 295.1}
_DRAWN_DEPTH |= {5: 357.6, 4: 419.0, 3: 478.1, 2: 539.5, 1: 602.0, 0: 663.5}
_CELL_LAYER_CHANNEL, _UM_A_DRAWN_UNIT = 13, 50 / 61.4
_MV_A_COUNT, _RATE_KHZ, _EPOCH_START_MS = 0.18311106e-3, 32, 260


@dataclass(frozen=True, eq=False)
class Recording:
    """A laminar potential, with what a page must say about it."""

    title: str
    laminar: Laminar
    notes: tuple[str, ...] = ()

    def beyond_probe(self, extend: bool) -> "Recording":
        """The same recording with its outermost slopes extended, or its outermost values held."""
        return replace(self, laminar=replace(self.laminar, extend=extend))


def theta(frequency_hz: float) -> Recording:
    """Synthetic theta that grows fivefold and reverses from oriens to lacunosum-moleculare."""
    angle = 2e-3 * np.pi * frequency_hz * _EPOCH_MS - np.radians(_THETA_LAG_DEG)[:, None]
    laminar = Laminar(_SITES_UM, _THETA_MV[:, None] * np.sin(angle), SAMPLE_MS)
    return Recording("synthetic theta", laminar)


def sharp_wave(file: Path | None, lowpass_hz: float) -> Recording:
    """One second around the sharp wave in sig.dat, or without that file a synthetic one."""
    if file is None:
        return Recording("synthetic sharp wave", resampled(_synthetic_sharp_wave(), lowpass_hz))
    counts = np.fromfile(file, "<i2").reshape(-1, 16)[_EPOCH_START_MS * _RATE_KHZ :]
    drawn = np.array(list(_DRAWN_DEPTH.values())) - _DRAWN_DEPTH[_CELL_LAYER_CHANNEL]
    potential_mv = _MV_A_COUNT * counts[: 1000 * _RATE_KHZ + 1, list(_DRAWN_DEPTH)].T
    laminar = Laminar(drawn * _UM_A_DRAWN_UNIT, potential_mv, 1 / _RATE_KHZ)
    return Recording("recorded sharp wave", resampled(laminar, lowpass_hz))


def _synthetic_sharp_wave() -> Laminar:
    """A sink in stratum radiatum and a source in the cell layer, which carries a ripple."""

    def bump(values: Floats, centre: float, width: float) -> Floats:
        return np.exp(-0.5 * ((values - centre) / width) ** 2)

    wave_mv = 0.3 * bump(_SITES_UM, -30, 90) - bump(_SITES_UM, 240, 130)
    ripple = bump(_EPOCH_MS, 400, 15) * np.cos(2e-3 * np.pi * 150 * (_EPOCH_MS - 400))
    potential_mv = np.outer(wave_mv, bump(_EPOCH_MS, 400, 25))
    potential_mv -= np.outer(0.1 * bump(_SITES_UM, 0, 60), ripple)
    return Laminar(_SITES_UM, potential_mv, SAMPLE_MS)


def resampled(laminar: Laminar, lowpass_hz: float) -> Laminar:
    """Low-passed with no shift in phase, and sampled every `SAMPLE_MS`."""
    rate_hz, time_ms = 1000 / laminar.sample_ms, laminar.time_ms
    channels = iter(laminar.potential_mv)
    if lowpass_hz < rate_hz / 2:
        sections = signal.butter(4, lowpass_hz, fs=rate_hz, output="sos")
        padding = min(len(time_ms) - 1, round(3 * rate_hz / lowpass_hz))
        channels = (
            signal.sosfiltfilt(sections, row, padlen=padding) for row in laminar.potential_mv
        )
    new_time_ms = np.arange(0, time_ms[-1] + 1e-6, SAMPLE_MS)
    potential_mv = np.array([np.interp(new_time_ms, time_ms, row) for row in channels])
    return replace(laminar, potential_mv=potential_mv, sample_ms=SAMPLE_MS)
