"""Decide whether a recording can give an impedance profile, and over which frequencies."""

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter
from scipy.stats import spearmanr

from hcnlfp.analysis.impedance import REFERENCE_HZ
from hcnlfp.arrays import Floats
from hcnlfp.errors import InputError
from hcnlfp.files.chirps.recording import Recording

_SPIKE_RISE_MV = 20.0
_SPIKE_RISE_MS = 2.0
_LARGEST_VOLTAGE_MV = 250.0
_FEWEST_HALF_CYCLES = 10
_NARROWEST_BAND_RATIO = 2.0
_NOTCH_HZ = 0.3


def usable_band_hz(recording: Recording, max_hz: float) -> tuple[float, float]:
    """The frequencies that every sweep covers. Spikes, or a current with no sweep, are refused."""
    bands = []
    sweeps = zip(recording.current_pa, recording.voltage_mv, strict=True)
    for current_pa, voltage_mv in sweeps:
        try:
            _check_voltage(voltage_mv, recording.sample_ms)
            bands.append(_swept_band_hz(current_pa, recording.sample_ms))
        except InputError as error:
            if len(recording.sweeps) == 1:
                raise InputError(f"{recording.name}: {error}") from None
            raise InputError(
                f"{recording.name}, sweep {recording.sweeps[len(bands)]}: {error} "
                "--sweeps chooses among the sweeps."
            ) from None
    low_hz, high_hz = max(low for low, _ in bands), min(high for _, high in bands)
    if min(high_hz, max_hz) < _NARROWEST_BAND_RATIO * low_hz:
        raise InputError(
            f"{recording.name}: the sweep covers {low_hz:.3g} to {high_hz:.3g} Hz, which leaves "
            f"less than an octave below the {max_hz:g} Hz that --max-hz allows"
        )
    return low_hz, min(high_hz, max_hz)


def _check_voltage(voltage_mv: Floats, sample_ms: float) -> None:
    if not np.isfinite(voltage_mv).all():
        raise InputError("the voltage has missing values.")
    largest_mv = np.abs(voltage_mv).max()
    if largest_mv > _LARGEST_VOLTAGE_MV:
        raise InputError(f"the voltage reaches {largest_mv:.4g} mV; check its unit and column.")
    if np.ptp(voltage_mv) == 0:
        raise InputError("the voltage is constant, so there is no response to measure.")
    lag = max(1, round(_SPIKE_RISE_MS / sample_ms))
    rising = np.flatnonzero(voltage_mv[lag:] - voltage_mv[:-lag] > _SPIKE_RISE_MV)
    if rising.size:
        count = 1 + int(np.count_nonzero(np.diff(rising) > lag))
        raise InputError(
            f"the cell fires {count} spike{'s' * (count > 1)} (a rise of over {_SPIKE_RISE_MV:g} "
            f"mV in {_SPIKE_RISE_MS:g} ms), the first at {rising[0] * sample_ms / 1000:.2f} s. "
            "Impedance describes subthreshold responses; use a smaller current."
        )


def _swept_band_hz(current_pa: Floats, sample_ms: float) -> tuple[float, float]:
    if not np.isfinite(current_pa).all():
        raise InputError("the current has missing values.")
    crossings_s = _crossings(current_pa) * sample_ms / 1000
    if len(crossings_s) <= _FEWEST_HALF_CYCLES:
        shape = "is constant" if np.ptp(current_pa) == 0 else "does not oscillate"
        raise InputError(f"the current {shape}, so there is no frequency sweep (chirp).")
    # Whole cycles, so that an offset of the mid-line cancels.
    cycle_hz = 1 / (crossings_s[2:] - crossings_s[:-2])
    slow_hz, fast_hz = np.percentile(cycle_hz, [2, 98])
    if fast_hz < 1.2 * slow_hz:
        raise InputError(
            f"the current stays near {fast_hz:.3g} Hz, so there is no frequency sweep."
        )
    # Each half is ranked apart, which admits a sweep that goes up and comes back.
    turn = int(np.argmax(cycle_hz))
    legs = [leg for leg in (cycle_hz[: turn + 1], cycle_hz[turn:]) if 4 * len(leg) > len(cycle_hz)]
    if not all(np.ptp(leg) > 0 and abs(spearmanr(leg, range(len(leg)))[0]) > 0.9 for leg in legs):
        raise InputError("the current's frequency does not change steadily, so it is no sweep.")
    return _lowest_hz(current_pa, sample_ms, float(cycle_hz.min())), float(fast_hz)


def _crossings(current_pa: Floats) -> Floats:
    """Sample numbers at which the current passes from one extreme towards the other."""
    # A median over three samples removes the single-sample glitches of a recorded current.
    steady_pa = median_filter(current_pa, 3)
    offset = steady_pa - np.median(steady_pa)
    # The smaller side sets the threshold, so that a test pulse cannot hide the chirp.
    amplitude_pa = np.abs(np.percentile(offset, [1, 99])).min()
    outside = np.flatnonzero(np.abs(offset) > amplitude_pa / 2)
    return outside[1:][np.diff(np.sign(offset[outside])) != 0].astype(float)


def _lowest_hz(current_pa: Floats, sample_ms: float, slowest_cycle_hz: float) -> float:
    """A sweep from 0 Hz has power below its slowest whole cycle; follow that while it lasts."""
    frequency_hz = np.fft.rfftfreq(len(current_pa), sample_ms / 1000)
    size = np.abs(np.fft.rfft(current_pa - current_pa.mean()))
    slowest = int(np.argmin(np.abs(frequency_hz - slowest_cycle_hz)))
    # A test pulse cuts narrow notches in the spectrum; the sweep ends only at a lasting drop.
    width = 1 + round(_NOTCH_HZ / frequency_hz[1])
    at_or_below = maximum_filter1d(size, width, origin=(width - 1) // 2)
    last_weak = np.flatnonzero(np.append(True, at_or_below[1:slowest] < size[slowest] / 2))[-1]
    return max(REFERENCE_HZ, float(frequency_hz[last_weak + 1]))
