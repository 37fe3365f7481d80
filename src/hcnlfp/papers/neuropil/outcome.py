"""The LFP and spikes of one condition, and the paper's measures of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hcnlfp.analysis import phase
from hcnlfp.arrays import Bools, Floats
from hcnlfp.papers.neuropil.model import SAMPLE_MS
from hcnlfp.papers.neuropil.population import SP

FIRST_CYCLE = 2
_SPIKE_CYCLES = 8
_FEWEST_SPIKES = 3
_AMPLITUDE_WINDOW_MS = 1000.0
_ESTIMATORS = {"fourier": phase.fourier_trough_deg, "minimum": phase.minimum_trough_deg}


@dataclass(frozen=True, eq=False)
class Outcome:
    """`lfp_mv` has a row for each site; `spikes_ms` has an array for each trial.

    Cycle `k` is centred on the excitatory input's trough at `k` periods, which is 0°. The first
    two are left out as a transient, so 1.5 s gives the paper's 10 cycles at 8 Hz and 6 at 5 Hz.
    """

    lfp_mv: Floats
    spikes_ms: Sequence[Floats]
    period_ms: float
    trough: str = "fourier"

    @property
    def time_ms(self) -> Floats:
        return SAMPLE_MS * np.arange(1.0, self.lfp_mv.shape[1] + 1)

    @property
    def _centres_ms(self) -> Floats:
        last = int(self.time_ms[-1] / self.period_ms - 0.5 + 1e-9)
        return self.period_ms * np.arange(FIRST_CYCLE, last + 1)

    @property
    def settled(self) -> Bools:
        """The samples of the last second, or as many whole cycles as follow the transient."""
        span_ms = min(_AMPLITUDE_WINDOW_MS, self.time_ms[-1] - FIRST_CYCLE * self.period_ms)
        return (
            self.time_ms > self.time_ms[-1] - int(span_ms / self.period_ms + 1e-9) * self.period_ms
        )

    @cached_property
    def trough_deg(self) -> Floats:
        """Sites by cycles."""
        starts_ms = self._centres_ms - self.period_ms / 2
        return _ESTIMATORS[self.trough](self.time_ms, self.lfp_mv, starts_ms, self.period_ms)

    @property
    def amplitude_mv(self) -> Floats:
        """√(8·mean(f²)) at each site: for a sinusoid, its height from trough to peak."""
        return np.sqrt(8 * np.mean(self.lfp_mv[:, self.settled] ** 2, axis=1))

    @property
    def _spike_cycles(self) -> slice:
        # The last LFP cycle may reach past the end of the run once it is centred on the trough.
        return slice(-_SPIKE_CYCLES - 1, -1)

    @cached_property
    def _spike_starts_ms(self) -> Floats:
        """Spike cycles run from one peak of the SP LFP to the next."""
        offset = phase.circular_mean(self.trough_deg[SP]) / 360 - 0.5
        return self._centres_ms[self._spike_cycles] + offset * self.period_ms

    @cached_property
    def spike_counts(self) -> Floats:
        """Trials by cycles."""
        edges_ms = np.append(self._spike_starts_ms, self._spike_starts_ms[-1] + self.period_ms)
        return np.array([np.histogram(spikes_ms, edges_ms)[0] for spikes_ms in self.spikes_ms])

    @property
    def fires(self) -> Bools:
        """The trials that the paper would keep: those with three spikes or more."""
        return self.spike_counts.sum(axis=1) >= min(_FEWEST_SPIKES, self.spike_counts.shape[1])

    @cached_property
    def spike_clock_deg(self) -> Floats:
        """First spikes against the input, trials by cycles; NaN if absent or not kept."""
        starts_ms = self._spike_starts_ms
        first = [
            phase.first_spike_deg(spikes, starts_ms, self.period_ms) for spikes in self.spikes_ms
        ]
        return np.where(self.fires[:, None], first, np.nan)

    def spike_deg(self, site: int = SP) -> Floats:
        """The same spikes against that cycle's trough at a site."""
        return phase.wrap(self.spike_clock_deg - self.trough_deg[site, self._spike_cycles])

    @property
    def coherence(self) -> float:
        return float(phase.coherence(self.spike_deg()))
