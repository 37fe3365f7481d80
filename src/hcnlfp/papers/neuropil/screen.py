"""Ranks the readings by what the paper reports of its passive cells, with no result for HCN."""

from collections.abc import Mapping

import pandas as pd

from hcnlfp.analysis.phase import circular_mean
from hcnlfp.papers.neuropil.readings import READINGS, Placement
from hcnlfp.papers.neuropil.study import Study

NEAR_TROUGH_DEG = 45.0
_MOST = 0.85  # The paper keeps 22 to 24 of its 25 cells.


def _synapses(placement: Placement) -> str:
    changes = {
        "inhibition on trunk": placement.inhibition_on_trunk,
        "excitation on trunk": placement.excitation_on_trunk,
        "by compartment": placement.by_compartment,
    }
    return ", ".join(name for name, chosen in changes.items() if chosen) or "spread"


def readings_table() -> pd.DataFrame:
    rows = {
        name: {
            "synapses": _synapses(reading.placement),
            "peak_rate_khz": 40 * reading.peak_chance,
            "na_recovery": reading.na_recovery,
            "kdr_factor": reading.kdr_factor,
            "rest": "held" if reading.holds_rest else "free",
        }
        for name, reading in READINGS.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("reading")


def passive_screen(survey: Mapping[str, Study]) -> pd.DataFrame:
    """Best first: by the number of the four observations met, then by nearness to the trough."""
    rows = {}
    for name, study in survey.items():
        passive = study["passive"]
        firing, once = passive.fires.mean(), (passive.spike_counts == 1).mean()
        phase_deg = float(circular_mean(passive.spike_deg()))
        scaled = min(
            study[f"{size} excitation/passive"].fires.mean() for size in ("weak", "strong")
        )
        met = [firing >= _MOST, once > 0.5, abs(phase_deg) <= NEAR_TROUGH_DEG, scaled >= _MOST]
        rows[name] = {
            "firing_percent": 100 * firing,
            "once_a_cycle_percent": 100 * once,
            "phase_deg": phase_deg,
            "firing_if_scaled_percent": 100 * scaled,
            "observations_met": int(sum(met)),
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("reading")
    return table.sort_values(
        ["observations_met", "phase_deg"], ascending=[False, True], key=abs, kind="stable"
    )
