"""The paper's conditions by name, and the search that matches fast and slow channels."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from hcnlfp.cells.cell import Cell
from hcnlfp.engines import linearised
from hcnlfp.papers.neuropil.model import Condition, Model
from hcnlfp.papers.neuropil.parameters import Parameters

DENSITIES = {"low": 55 / 85, "hcn": 1.0, "high": 160 / 85}
FAST, SLOW = 0.2, 3.0
MATCH_UM = 250.0
_SLOW_THETA_HZ = 5.0
_SLOW_THETA_MS = 1500.0

MATCHED = {
    "fast low": ("low", FAST),
    "fast hcn": ("hcn", FAST),
    "fast high": ("high", FAST),
    "slow hcn": ("hcn", SLOW),
    "5 Hz/fast": ("5 Hz/hcn", FAST),
}
"""Each condition with other kinetics, the normal one that it is matched to, and its τ factor."""


@dataclass(frozen=True)
class Variant:
    """A change to the synapses, which is run as `NAME/passive` and `NAME/hcn`."""

    label: str
    changes: Mapping[str, float]


def base_condition(p: Parameters) -> Condition:
    return Condition(
        gh_us_cm2=p.gh_us_cm2,
        epsp_uv=p.epsp_uv,
        g_inh_ps=p.g_inh_ps,
        theta_hz=p.theta_hz,
        duration_ms=p.duration_ms,
    )


def variants(base: Condition) -> dict[str, Variant]:
    """The paper's steps, in proportion to the base values."""
    epsp_uv = {"weak excitation": 4.3 / 4.8, "strong excitation": 5.4 / 4.8}
    g_inh_ps = {"weak inhibition": 0.5, "strong inhibition": 2.0}
    return {
        **{
            name: Variant(f"EPSP {share * base.epsp_uv:.2g} µV", {"epsp_uv": share * base.epsp_uv})
            for name, share in epsp_uv.items()
        },
        **{
            name: Variant(
                f"inhibition {share * base.g_inh_ps:.4g} pS", {"g_inh_ps": share * base.g_inh_ps}
            )
            for name, share in g_inh_ps.items()
        },
        "late inhibition": Variant("inhibition leads by −60°", {"inhibition_lead_deg": -60.0}),
        "aligned inhibition": Variant("inhibition leads by 0°", {"inhibition_lead_deg": 0.0}),
        "gaba 70": Variant("GABA reversal −70 mV", {"e_gaba_mv": -70.0}),
        "gaba 65": Variant("GABA reversal −65 mV", {"e_gaba_mv": -65.0}),
    }


def all_conditions(model: Model, base: Condition) -> dict[str, Condition]:
    named = {"passive": replace(base, gh_us_cm2=0.0)}
    named |= {
        name: replace(base, gh_us_cm2=base.gh_us_cm2 * share) for name, share in DENSITIES.items()
    }
    named["v_half down"] = replace(base, v_half_shift_mv=-5.0)
    named["v_half up"] = replace(base, v_half_shift_mv=5.0)
    for name, variant in variants(base).items():
        for membrane in ("passive", "hcn"):
            named[f"{name}/{membrane}"] = replace(named[membrane], **variant.changes)
    duration_ms = max(base.duration_ms, _SLOW_THETA_MS)
    for membrane, source in (("passive", "passive"), ("hcn", "low")):
        named[f"5 Hz/{membrane}"] = replace(
            named[source], theta_hz=_SLOW_THETA_HZ, duration_ms=duration_ms
        )

    tasks = [
        (model.cell(named[normal]), factor, named[normal].theta_hz)
        for normal, factor in MATCHED.values()
    ]
    for (name, (normal, factor)), share in zip(
        MATCHED.items(), model.compute.map(matching_share, tasks), strict=True
    ):
        named[name] = replace(
            named[normal], tau_factor=factor, gh_us_cm2=share * named[normal].gh_us_cm2
        )
    return named


def matching_share(task: tuple[Cell, float, float]) -> float:
    """The multiple of a cell's HCN density that restores |Z| at 250 µm after a change in τ.

    The task is the cell, the factor on τ and the frequency. If no multiple up to 20 does it, the
    better end of that range is returned; the chapter's table shows what was reached.
    """
    cell, tau_factor, frequency_hz = task
    site, hcn = cell.compartments.trunk_site(MATCH_UM), cell.channels["hcn"]

    def admittance_us(share: float, factor: float) -> float:
        changed = replace(
            cell, channels={"hcn": {**hcn, "gbar": share * hcn["gbar"], "tau_factor": factor}}
        )
        return 1 / abs(
            linearised.impedance(changed, [site], np.array([frequency_hz])).local_mohm[0, 0]
        )

    target_us = admittance_us(1.0, 1.0)
    misses = {share: admittance_us(share, tau_factor) - target_us for share in (0.0, 20.0)}
    if misses[0.0] * misses[20.0] >= 0:
        return min(misses, key=lambda share: abs(misses[share]))
    share = brentq(lambda share: admittance_us(share, tau_factor) - target_us, 0.0, 20.0, xtol=1e-5)
    # Rounded, so that the last bits of a search do not reach the cache keys of the runs.
    return round(float(share), 4)
