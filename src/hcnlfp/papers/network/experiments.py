"""The paper's experiments on the network, each across random wirings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from hcnlfp.analysis.episodes import Rhythm
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.network import Spikes
from hcnlfp.papers.network import rules, trials
from hcnlfp.papers.network.model import SETS, Trial
from hcnlfp.papers.network.parameters import Parameters

CONDITIONS = {
    "drive": "Drive",
    "drive_h": "Drive, I_h",
    "undriven": "No drive",
    "undriven_h": "No drive, I_h",
    "spikes": "Drive and spikes",
    "spikes_h": "Drive and spikes, I_h",
}
RATES_HZ = (0.1, 1.0, 2.0, 3.0, 5.0, 6.0, 8.0, 11.7, 15.0, 18.0, 23.4, 25.0, 30.0)
RANDOMNESS = {"quick": (0.4, 1.0), "paper": (0.0, 0.15, 0.4, 0.75, 1.0)}
STRONGER_DRIVE = 1.25
FITTED_CLAIMS = ("NET-04", "NET-07", "NET-08")

_II_FACTORS = (1.0, 1.5, 2.0, 3.0)
_AP_FACTORS = (1.0, 0.7, 0.5)
# Beyond any wiring that a claim is tested on, so that the fit never sees those.
_FIRST_FITTING_WIRING = 100_000


@dataclass(frozen=True, eq=False)
class Example:
    """One run in full."""

    trial: Trial
    spikes: Spikes
    rhythm: Rhythm


def base_trial(p: Parameters) -> Trial:
    """The network with I_h, constant drive and external spikes; every other trial varies it."""
    given = {"gh_ps_um2": p.gh_ps_um2, "ap_ps_um2": p.ap_ps_um2}
    return Trial(
        SETS[p.parameter_set],
        p.duration_ms,
        p.seed,
        drive=p.drive_factor,
        ap_rate_hz=p.ap_rate_hz,
        ap_randomness=p.ap_randomness,
        n_excitatory=p.n_excitatory,
        n_inhibitory=p.n_inhibitory,
        dt_ms=p.dt_ms,
    ).with_values(**{name: value for name, value in given.items() if value is not None})


def shortened(trial: Trial) -> Trial:
    """An eighth as long, for side questions, but not under 1.5 s unless it already is."""
    return replace(trial, duration_ms=max(trial.duration_ms / 8, min(trial.duration_ms, 1500.0)))


def conditions(base: Trial, *kinds: str) -> dict[str, Trial]:
    """The `CONDITIONS` of Figs. 3 to 5: these kinds of input, or all, without I_h and with it."""
    # Values that cannot matter are reset, so that equal runs are computed once.
    quiet = replace(base, ap_rate_hz=0.0, ap_randomness=0.0).with_values(ap_ps_um2=0.0)
    inputs = {"drive": quiet, "undriven": replace(quiet, drive=0.0), "spikes": base}
    return {
        name + suffix: replace(inputs[name], gh=gh)
        for name in kinds or inputs
        for suffix, gh in (("", 0.0), ("_h", 1.0))
    }


def across_wirings(
    compute: Compute, named: Mapping[str, Trial], wirings: Iterable[int]
) -> pd.DataFrame:
    """A row for each condition on each wiring."""
    pairs = list(product(named, wirings))
    runs = trials.measure(compute, (replace(named[name], wiring=k) for name, k in pairs))
    runs.insert(0, "condition", [name for name, _ in pairs])
    return runs


def across_variants(
    compute: Compute, variants: Mapping[str, Trial], names: Sequence[str], wirings: Iterable[int]
) -> pd.DataFrame:
    """The conditions `names` for each variant of the base trial, on each wiring."""
    keys = list(product(variants, names, wirings))
    runs = trials.measure(
        compute, (replace(conditions(variants[v])[name], wiring=k) for v, name, k in keys)
    )
    return pd.DataFrame([key[:2] for key in keys], columns=["variant", "condition"]).join(runs)


def medians(runs: pd.DataFrame) -> pd.DataFrame:
    """Each condition's median over wirings."""
    return runs.drop(columns="wiring").groupby("condition", sort=False).median(numeric_only=True)


def stable_wirings(runs: pd.DataFrame) -> list[int]:
    """Those that oscillate stably under constant drive without I_h."""
    stable = rules.synchronous(rules.condition(runs, "drive"))
    return stable.index[stable].tolist()


def shown_wirings(runs: pd.DataFrame) -> list[int]:
    """The first stable wiring that stays synchronous with I_h, and the first that does not."""
    stays = rules.synchronous(rules.condition(runs, "drive_h")).loc[stable_wirings(runs)]
    return [*stays.index[stays].tolist()[:1], *stays.index[~stays].tolist()[:1]] or [0]


def most_like_figure_5(runs: pd.DataFrame) -> int:
    """The first wiring that fits both halves of Fig. 5, or else its first half."""
    return int((2 * rules.holds("NET-07", runs) + rules.holds("NET-08", runs)).idxmax())


def examples(
    compute: Compute, named: Mapping[str, Trial], wirings: Iterable[int]
) -> dict[tuple[str, int], Example]:
    """Each condition on each wiring, with its spikes."""
    chosen = {(name, k): replace(named[name], wiring=k) for name, k in product(named, wirings)}
    spikes = trials.simulate(compute, chosen.values())
    return {
        key: Example(trial, found, trials.rhythm_of(trial, found))
        for (key, trial), found in zip(chosen.items(), spikes, strict=True)
    }


def titled(shown: Mapping[tuple[str, int], Example], *keys: tuple[str, int]) -> dict[str, Example]:
    """These examples, or all, each under its title."""
    return {f"{CONDITIONS[name]} (wiring {k})": shown[name, k] for name, k in keys or shown}


def example_of_each_set(compute: Compute, base: Trial) -> dict[str, Example]:
    """The first wiring under constant drive without I_h, with each parameter set."""
    named = {
        f"{name.capitalize()} values": conditions(replace(shortened(base), values=values))["drive"]
        for name, values in reversed(SETS.items())
    }
    return {name: example for (name, _), example in examples(compute, named, [0]).items()}


def both_sets(compute: Compute, base: Trial, n_wirings: int) -> pd.DataFrame:
    """Every condition with each parameter set, on short runs."""
    variants = {name: replace(shortened(base), values=values) for name, values in SETS.items()}
    return across_variants(compute, variants, list(CONDITIONS), range(n_wirings))


def search_strengths(compute: Compute, base: Trial, n_wirings: int) -> pd.DataFrame:
    """For pairs of I→I and external strengths, the percentage of wirings that fit each claim."""
    pairs = [
        (ii * base.values.gaba_ii_ps_um2, ap * base.values.ap_ps_um2)
        for ii, ap in product(_II_FACTORS, _AP_FACTORS)
    ]
    variants = {
        str(k): shortened(base).with_values(gaba_ii_ps_um2=ii, ap_ps_um2=ap)
        for k, (ii, ap) in enumerate(pairs)
    }
    names = [rules.SINGLE_RUN[claim][0] for claim in FITTED_CLAIMS]
    wirings = range(_FIRST_FITTING_WIRING, _FIRST_FITTING_WIRING + n_wirings)
    runs = across_variants(compute, variants, names, wirings)
    scores = [
        {f"{claim}_percent": 100 * rules.holds(claim, group).mean() for claim in FITTED_CLAIMS}
        for _, group in runs.groupby("variant", sort=False)
    ]
    index = pd.MultiIndex.from_tuples(pairs, names=["gaba_ii_ps_um2", "ap_ps_um2"])
    return pd.DataFrame(scores, index)


def best_fit(base: Trial, search: pd.DataFrame) -> Trial:
    """The pair that fits most often; a tie goes to the first, which changes least."""
    ii, ap = search.index[search.sum(axis=1).to_numpy().argmax()]
    return base.with_values(gaba_ii_ps_um2=float(ii), ap_ps_um2=float(ap))


def grid_wirings(runs: pd.DataFrame, count: int) -> list[int]:
    """The first stable wirings; if there is none, the first wiring, so that there is a figure."""
    return stable_wirings(runs)[:count] or [0]


def input_grid(
    compute: Compute,
    base: Trial,
    wirings: Sequence[int],
    randomness: Sequence[float],
    shares: Sequence[float],
    thinned: Sequence[float] = (),
) -> pd.DataFrame:
    """The paper's input rates on each wiring, at each randomness and share of g_h.

    The shares in `thinned` get every third rate only.
    """
    points = [
        replace(base, wiring=wiring, gh=gh, ap_randomness=rho, ap_rate_hz=rate_hz)
        for gh, rho, wiring in product([*shares, *thinned], randomness, wirings)
        for rate_hz in (RATES_HZ[1::3] if gh in thinned else RATES_HZ)
    ]
    inputs = [(trial.gh, trial.ap_randomness, trial.ap_rate_hz) for trial in points]
    labels = pd.DataFrame(inputs, columns=["gh", "ap_randomness", "ap_rate_hz"])
    return labels.join(trials.measure(compute, points))


def controls(compute: Compute, base: Trial, n_wirings: int) -> pd.DataFrame:
    """The discussion's two controls: more current in place of I_h, and 30% inhibitory cells."""
    named = {
        "more_to_all": replace(base, gh=0.0, drive=STRONGER_DRIVE * base.drive),
        "more_to_excitatory": replace(base, gh=0.0, excitatory_drive=STRONGER_DRIVE),
    }
    n_cells = base.n_excitatory + base.n_inhibitory
    n_inhibitory = round(0.3 * n_cells)
    mixed = replace(base, n_excitatory=n_cells - n_inhibitory, n_inhibitory=n_inhibitory)
    named |= {"mixed": replace(mixed, gh=0.0), "mixed_h": mixed}
    unscaled = replace(mixed, rescale=False)
    named |= {"unscaled": replace(unscaled, gh=0.0), "unscaled_h": unscaled}
    return across_wirings(compute, named, range(n_wirings))


def control_table(runs: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    labels = {
        "spikes": "No I_h",
        "spikes_h": "I_h",
        "more_to_all": "No I_h, more current to every cell",
        "more_to_excitatory": "No I_h, more current to excitatory cells",
        "mixed": "70% excitatory, no I_h",
        "mixed_h": "70% excitatory, I_h",
    }
    names = {"peak_hz": "Peak (Hz)", "hae_ms": "Mean HAE (ms)", "hae_percent": "Time in HAEs (%)"}
    table = medians(pd.concat([runs, others])).loc[list(labels), list(names)]
    return table.rename(index=labels, columns=names).rename_axis("Network").round(1)


def step_check(compute: Compute, base: Trial, n_wirings: int) -> pd.DataFrame:
    """The runs behind `FITTED_CLAIMS`, shortened, at the chosen time step and at a fifth of it."""
    short = shortened(base)
    variants = {
        f"{1000 * dt:g} µs": replace(short, dt_ms=dt) for dt in (base.dt_ms, base.dt_ms / 5)
    }
    names = [rules.SINGLE_RUN[claim][0] for claim in FITTED_CLAIMS]
    return across_variants(compute, variants, names, range(n_wirings))


def side_by_side(runs: pd.DataFrame) -> pd.DataFrame:
    """Medians over wirings for the page: a row for each condition and variant."""
    names = {"peak_hz": "Peak (Hz)", "hae_percent": "Time in HAEs (%)", "rate_hz": "Rate (Hz)"}
    table = runs.groupby(["condition", "variant"], sort=False)[list(names)].median()
    table = table.loc[list(runs.condition.unique())].rename(index=CONDITIONS, columns=names)
    return table.rename_axis(["Condition", "Variant"]).round(1)


def on_both_engines(compute: Compute, trial: Trial) -> dict[str, Spikes]:
    """The trial's first second on each engine."""
    short = replace(trial, duration_ms=1000.0)
    return {name: trials.simulate(compute, [short], name)[0] for name in ("neuron", "ensemble")}


def shared_spikes(first: Spikes, second: Spikes) -> int:
    """How many spikes, from the start, are in the same cell at the same step in both."""
    n = min(len(first.cells), len(second.cells))
    same = (first.cells[:n] == second.cells[:n]) & (first.times_ms[:n] == second.times_ms[:n])
    return int(np.cumprod(same).sum())
