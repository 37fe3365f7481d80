"""Beyond the paper: a cell of the `neuropil` chapter in the theta field of its own neighbours."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hcnlfp.analysis.phase import wrap
from hcnlfp.arrays import Floats
from hcnlfp.cells.morphology import Morphology
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.run import Currents, Field, Run, Voltage
from hcnlfp.engines.waveforms import Sampled
from hcnlfp.fields.imposed import Laminar, heights_um
from hcnlfp.papers.neuropil.effects import Effect, spike_shift
from hcnlfp.papers.neuropil.model import SAMPLE_MS, Condition, Model
from hcnlfp.papers.neuropil.outcome import Outcome
from hcnlfp.papers.neuropil.population import HEIGHTS_UM, PAPER_SIZES, SP, scatter
from hcnlfp.papers.neuropil.readings import DEFAULT, READINGS


@dataclass(frozen=True, eq=False)
class OwnField:
    """One membrane without and with its field. Both outcomes hold the same LFP.

    `polarisation_mv` is what the field adds to the first trial's subthreshold voltage, with a row
    for the soma and then for each trunk compartment, at `height_um`.
    """

    grounded: Outcome
    coupled: Outcome
    height_um: Floats
    polarisation_mv: Floats

    @property
    def shift(self) -> Effect:
        """How much later the field makes the spikes, trial by trial."""
        return spike_shift(self.coupled, self.grounded)

    @property
    def typical_shift_deg(self) -> float:
        """The median size of the shift, over the cycles with a spike in both runs."""
        shifts_deg = np.abs(wrap(self.coupled.spike_deg() - self.grounded.spike_deg()))
        return float(np.nanmedian(shifts_deg)) if np.isfinite(shifts_deg).any() else np.nan

    @property
    def extremes_mv(self) -> Floats:
        """The least and the greatest polarisation (rows) at each height, after the transient."""
        settled_mv = self.polarisation_mv[:, self.grounded.settled]
        return np.array([settled_mv.min(axis=1), settled_mv.max(axis=1)])


def own_fields(
    morphology: Morphology,
    compute: Compute,
    *,
    theta_hz: float,
    n_cycles: int,
    n_trials: int,
    dt_ms: float,
    seed: int,
) -> dict[str, OwnField]:
    """The LFP of 440 passive cells imposed on one of them, and likewise for cells with HCN."""
    model, reading = Model(morphology, compute, seed), READINGS[DEFAULT]
    lead_fields = model.lead_fields(scatter(PAPER_SIZES[:1], seed), n_trials)
    compartments = model.compartments
    height_um = heights_um(morphology, compartments.centre_um)
    height_um -= height_um[compartments.soma]
    sites = np.r_[compartments.soma, np.flatnonzero(compartments.on_trunk)]
    step_ms = 0.1 if dt_ms >= 0.1 else 0.025  # the input comes in ticks of 25 µs

    def simulate(condition: Condition) -> OwnField:
        probes: list[dict[str, Voltage | Currents]] = [
            {"lfp": Currents(matrix), "v": Voltage(sites)} for matrix in lead_fields
        ]
        sources = [model.run(condition, reading, k, own, step_ms) for k, own in enumerate(probes)]
        quiet = compute.sweep(sources)
        lfp_mv = np.sum([found.traces["lfp"] for found in quiet], axis=0, dtype=float)
        weights = Laminar(HEIGHTS_UM, lfp_mv, SAMPLE_MS).weights(height_um)
        field = Field(weights, Sampled(np.pad(lfp_mv, ((0, 0), (1, 0))), SAMPLE_MS))

        def in_field(run: Run) -> Run:
            return replace(run, inputs=[*run.inputs, field])

        firing = [model.run(condition, reading, k, {}, step_ms, True) for k in range(n_trials)]
        felt, *fired = compute.sweep([in_field(sources[0]), *firing, *map(in_field, firing)])
        spikes_ms = [found.spike_times_ms for found in fired]
        return OwnField(
            Outcome(lfp_mv, spikes_ms[:n_trials], condition.period_ms),
            Outcome(lfp_mv, spikes_ms[n_trials:], condition.period_ms),
            height_um[sites],
            felt.traces["v"] - quiet[0].traces["v"],
        )

    with_hcn = Condition(theta_hz=theta_hz, duration_ms=round(1000 * n_cycles / theta_hz))
    return {"passive": simulate(replace(with_hcn, gh_us_cm2=0.0)), "hcn": simulate(with_hcn)}


def hcn_effects(found: dict[str, OwnField]) -> tuple[Effect, Effect]:
    """The spike lag that HCN channels cause, with the outside grounded and in the field."""
    hcn, passive = found["hcn"], found["passive"]
    return spike_shift(hcn.grounded, passive.grounded), spike_shift(hcn.coupled, passive.coupled)


def tables(found: dict[str, OwnField]) -> dict[str, pd.DataFrame]:
    def stacked(frames: list[dict[str, Floats]]) -> pd.DataFrame:
        pairs = zip(found, frames, strict=True)
        return pd.concat(pd.DataFrame(frame).assign(membrane=name) for name, frame in pairs)

    cases = found.values()
    times = [
        {
            "time_ms": c.grounded.time_ms,
            "lfp_sp_mv": c.grounded.lfp_mv[SP],
            "soma_mv": c.polarisation_mv[0],
        }
        for c in cases
    ]
    trunks = [
        {"height_um": c.height_um, "least_mv": c.extremes_mv[0], "greatest_mv": c.extremes_mv[1]}
        for c in cases
    ]
    shifts = [{"spike_lag_deg": c.shift.values} for c in cases]
    return {"time": stacked(times), "trunk": stacked(trunks), "spikes": stacked(shifts)}
