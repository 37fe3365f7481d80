"""Beyond the paper: which printed values break the rhythm, and which wirings keep it."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu

from hcnlfp.engines.compute import Compute
from hcnlfp.papers.network import experiments, rules
from hcnlfp.papers.network.model import ARCHIVED, PATHWAYS, PRINTED, Trial, draw_wiring

SWAPS = {
    "Nothing": (),
    "HCN conductance": ("gh_ps_um2",),
    "Sodium gating speed": ("sodium_speed",),
    "Sodium gating slope": ("h_slope_mv",),
    "AMPA synapse": ("ampa", "ampa_ps_um2"),
    "GABA, I→E": ("gaba_ie_ps_um2",),
    "GABA, I→I": ("gaba_ii_ps_um2",),
    "External synapse": ("ap_ps_um2",),
}
PREDICTORS = {
    "least_restraint_per_pa": "Least restraint",
    "fewest_ii_inputs": "Fewest I→I inputs",
    "most_current_pa": "Most current to an I cell",
    "ee_inputs": "Mean E→E inputs",
    "ei_inputs": "Mean E→I inputs",
    "ie_inputs": "Mean I→E inputs",
    "ii_inputs": "Mean I→I inputs",
}

# Beyond any wiring that the rest of the chapter can use, so the predictors meet new ones.
_FIRST_NEW_WIRING = 1000
_NEW_WIRINGS_FOR_EACH = 16


def swap_in_printed(compute: Compute, base: Trial, n_wirings: int) -> pd.DataFrame:
    """The archived set with one printed value at a time, on short runs."""
    archived = replace(experiments.shortened(base), values=ARCHIVED)
    variants = {
        label: archived.with_values(**{name: getattr(PRINTED, name) for name in names})
        for label, names in SWAPS.items()
    }
    names = ["drive", "undriven_h", "spikes"]
    return experiments.across_variants(compute, variants, names, range(n_wirings))


def breakers(swaps: pd.DataFrame, claim: str) -> list[str]:
    """The swaps after which the claim holds on under half as many wirings as before."""
    counts = {label: rules.holds(claim, runs).sum() for label, runs in swaps.groupby("variant")}
    return [label for label in SWAPS if counts[label] < counts["Nothing"] / 2]


def survey_wirings(compute: Compute, base: Trial, n_wirings: int) -> pd.DataFrame:
    """New wirings under constant drive with I_h, and each one's `PREDICTORS`."""
    trial = experiments.conditions(experiments.shortened(base))["drive_h"]
    wirings = range(_FIRST_NEW_WIRING, _FIRST_NEW_WIRING + _NEW_WIRINGS_FOR_EACH * n_wirings)
    runs = experiments.across_wirings(compute, {"drive_h": trial}, wirings)
    described = pd.DataFrame([_predictors(replace(trial, wiring=k)) for k in wirings])
    return runs.join(described).assign(synchronous=rules.synchronous(runs))


def separation(survey: pd.DataFrame) -> pd.Series:
    """The chance that a synchronous wiring scores higher than another: the area under the ROC."""
    kept, lost = survey[survey.synchronous], survey[~survey.synchronous]
    pairs = len(kept) * len(lost)
    areas = {
        name: mannwhitneyu(kept[name], lost[name]).statistic / pairs if pairs else np.nan
        for name in PREDICTORS
    }
    return pd.Series(areas, name="roc_area").rename_axis("predictor")


def even_out(compute: Compute, base: Trial, n_wirings: int) -> pd.Series:
    """The percentage of wirings synchronous with I_h, with one pathway's inputs made equal."""
    short = experiments.shortened(base)
    variants = {"None": short} | {name: replace(short, evened=(name,)) for name in PATHWAYS}
    runs = experiments.across_variants(compute, variants, ["drive_h"], range(2 * n_wirings))
    shares = rules.synchronous(runs).groupby(runs.variant, sort=False).mean()
    return (100 * shares).rename("synchronous_percent").rename_axis("evened")


def _predictors(trial: Trial) -> dict[str, float]:
    contacts, currents_pa = draw_wiring(trial)
    e, i = slice(trial.n_excitatory), slice(trial.n_excitatory, None)
    ii_inputs = contacts[i, i].sum(axis=0)
    return {
        "least_restraint_per_pa": (ii_inputs / currents_pa[i]).min(),
        "fewest_ii_inputs": ii_inputs.min(),
        "most_current_pa": currents_pa[i].max(),
        "ee_inputs": contacts[e, e].sum(axis=0).mean(),
        "ei_inputs": contacts[e, i].sum(axis=0).mean(),
        "ie_inputs": contacts[i, e].sum(axis=0).mean(),
        "ii_inputs": ii_inputs.mean(),
    }
