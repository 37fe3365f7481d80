"""The paper's comparisons between conditions, and the direction that it reports for each."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from hcnlfp.papers.neuropil import effects
from hcnlfp.papers.neuropil.conditions import DENSITIES, variants
from hcnlfp.papers.neuropil.effects import Effect
from hcnlfp.papers.neuropil.outcome import Outcome
from hcnlfp.papers.neuropil.population import PAPER_SIZES
from hcnlfp.papers.neuropil.study import Study

MEASURES = {"lfp": "LFP", "spike": "spikes", "coherence": "coherence"}
HCN_SIGNS = {"lfp": -1, "spike": 1, "coherence": 1}
"""The paper's finding for more HCN current: an LFP lead, a spike lag and a rise in coherence."""


@dataclass(frozen=True)
class Contrast:
    """`outcome` minus `baseline`, with the paper's sign for each measure that it comments on."""

    label: str
    outcome: str
    baseline: str
    signs: dict[str, int]

    def effect(self, study: Study, measure: str) -> Effect:
        compare: dict[str, Callable[[Outcome, Outcome], Effect]] = {
            "lfp": effects.lfp_shift,
            "spike": effects.spike_shift,
            "coherence": effects.coherence_change,
        }
        return compare[measure](study[self.outcome], study[self.baseline])


def _adding_hcn(label: str, prefix: str) -> Contrast:
    return Contrast(label, f"{prefix}/hcn", f"{prefix}/passive", HCN_SIGNS)


def contrasts(study: Study) -> dict[str, list[Contrast]]:
    """Groups of contrasts by topic, labelled with this study's values."""
    gh = {name: f"{condition.gh_us_cm2:.4g}" for name, condition in study.conditions.items()}
    synaptic = {
        name: _adding_hcn(v.label, name) for name, v in variants(study.conditions["hcn"]).items()
    }
    less_hcn = {measure: -sign for measure, sign in HCN_SIGNS.items()}
    rising = ["passive", *DENSITIES]

    def steps(noun: str, signs: dict[str, int]) -> list[Contrast]:
        return [
            Contrast(f"{noun}: weak to normal", "hcn", f"weak {noun}/hcn", signs),
            Contrast(f"{noun}: normal to strong", f"strong {noun}/hcn", "hcn", signs),
        ]

    def fast(name: str, signs: dict[str, int]) -> Contrast:
        return Contrast(f"normal to fast, at {gh[name]}", f"fast {name}", name, signs)

    slow = Contrast("normal to slow", "slow hcn", "hcn", {"lfp": 1, "spike": 1, "coherence": -1})
    return {
        "density": [Contrast(f"0 to {gh[n]} µS/cm²", n, "passive", HCN_SIGNS) for n in DENSITIES],
        "density steps": [
            Contrast(f"{gh[low]} to {gh[high]} µS/cm²", high, low, HCN_SIGNS)
            for low, high in zip(rising, rising[1:], strict=False)
        ],
        "v_half": [
            Contrast("V½ from −5 to 0 mV", "hcn", "v_half down", HCN_SIGNS),
            Contrast("V½ from 0 to +5 mV", "v_half up", "hcn", HCN_SIGNS),
        ],
        "size": [_adding_hcn(f"{size:,} cells", str(size)) for size in PAPER_SIZES],
        "mixed": [_adding_hcn("two kinds of cell", "mixed")],
        "synapses": [found for name, found in synaptic.items() if "gaba" not in name],
        "gaba": [found for name, found in synaptic.items() if "gaba" in name],
        "excitation": steps("excitation", {"lfp": 1, "spike": -1}),
        "inhibition": steps("inhibition", {"lfp": -1, "spike": 1}),
        "timing": [
            Contrast("lead from −60° to 60°", "hcn", "late inhibition/hcn", {"lfp": -1, "spike": 1})
        ],
        "fast": [
            fast("low", less_hcn),
            *(fast(n, {"lfp": 1, "coherence": -1}) for n in ("hcn", "high")),
        ],
        "fast or passive": [
            Contrast(f"passive to fast, at {gh[n]}", f"fast {n}", "passive", {"coherence": 1})
            for n in DENSITIES
        ],
        "slow": [slow, replace(slow, label="fast to slow", baseline="fast hcn", signs={"lfp": -1})],
        "5 Hz": [
            _adding_hcn("5 Hz: passive to normal", "5 Hz"),
            Contrast("5 Hz: normal to fast", "5 Hz/fast", "5 Hz/hcn", less_hcn),
        ],
    }


def chosen(study: Study, *topics: str) -> list[Contrast]:
    """The contrasts of these topics, without repeats."""
    groups = contrasts(study)
    return list({found.label: found for topic in topics for found in groups[topic]}.values())


def effects_table(study: Study, *topics: str) -> pd.DataFrame:
    """Each contrast's three effects with their 95% margins and p-values."""
    rows = []
    for contrast in chosen(study, *topics):
        row: dict[str, object] = {"contrast": contrast.label}
        for measure in MEASURES:
            effect, unit = contrast.effect(study, measure), "" if measure == "coherence" else "_deg"
            row |= {
                f"{measure}_change{unit}": effect.mean,
                f"{measure}_margin{unit}": effect.margin,
                f"{measure}_p": effect.p,
            }
        firing = {"cells_firing": contrast.outcome, "baseline_cells_firing": contrast.baseline}
        rows.append(row | {column: int(study[name].fires.sum()) for column, name in firing.items()})
    return pd.DataFrame(rows)
