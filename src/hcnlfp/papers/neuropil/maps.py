"""Single-cell measurements along the trunk: Figs. 1B-E, S1, S3 and S8."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import argrelmin

from hcnlfp.analysis.impedance import Profile, chirp_profile, resonance
from hcnlfp.arrays import Floats
from hcnlfp.cells.cell import Cell
from hcnlfp.engines import linearised
from hcnlfp.engines.run import Conductance, Current, Run, Voltage
from hcnlfp.engines.waveforms import Chirp, Step
from hcnlfp.papers.neuropil.conditions import DENSITIES, MATCH_UM, MATCHED
from hcnlfp.papers.neuropil.model import UNITARY_EPSP_UV, Condition, Model
from hcnlfp.papers.neuropil.sites import excitatory_sites
from hcnlfp.papers.neuropil.weights import E_AMPA_MV, single_event

FREQUENCIES_HZ = np.linspace(0, 25, 251)
_DISTANCES_UM = np.arange(0.0, 401.0, 50.0)
_SYNCHRONY_FROM_UM = 200.0
_NEAR_UM = 25.0
_STEP_NA = -0.1
_CHIRP_PEAK_NA = 0.05
_SLOW_STEP_MS = 0.1


@dataclass(frozen=True, eq=False)
class Maps:
    """Both have a row for each trunk site; `transfer_deg` has a column for each frequency."""

    table: pd.DataFrame
    transfer_deg: Floats

    def at(self, column: str, distance_um: float) -> float:
        """The value at the site nearest to a distance, or NaN if the trunk has none near it."""
        gap_um = (self.table.distance_um - distance_um).abs()
        return float(self.table[column][gap_um.idxmin()]) if gap_um.min() <= _NEAR_UM else np.nan

    @property
    def distal(self) -> list[int]:
        """The rows whose transfer phases define the synchronisation frequency."""
        return np.flatnonzero(self.table.distance_um >= _SYNCHRONY_FROM_UM - _NEAR_UM).tolist()

    @property
    def synchronisation_hz(self) -> float:
        """Where the distal sites' transfer phases come closest, apart from 0 Hz; else NaN."""
        if len(self.distal) < 2:
            return np.nan
        spread_deg = self.transfer_deg[self.distal].std(axis=0)
        [dips] = argrelmin(spread_deg)
        return float(FREQUENCIES_HZ[dips[spread_deg[dips].argmin()]]) if dips.size else np.nan


def unitary_epsps(model: Model, every: int = 1) -> pd.DataFrame:
    """One simulated event at each excitatory site (or each `every`-th), with its weight."""
    compartments, cell = model.compartments, model.standard_cell
    sites, probes = excitatory_sites(compartments)[::every], {"soma": Voltage([compartments.soma])}
    runs = [
        Run(
            cell, 60, [Conductance([site], single_event(model.weights_us[site]), E_AMPA_MV)], probes
        )
        for site in sites
    ]
    peaks_mv = np.array([found.traces["soma"].max() for found in model.compute.sweep(runs)])
    epsp_uv = 1e3 * (peaks_mv - cell.v_rest_mv)
    return pd.DataFrame(
        {
            "distance_um": compartments.radial_um[sites],
            "on_trunk": compartments.on_trunk[sites],
            "weight_ps": 1e6 * model.weights_us[sites],
            "epsp_uv": epsp_uv,
            "error_percent": 100 * (epsp_uv / UNITARY_EPSP_UV - 1),
        }
    )


def functional_maps(model: Model, condition: Condition, chirp_ms: float = 0.0) -> Maps:
    """R_in from a -100 pA step, and resonance from the linearised cell.

    With `chirp_ms`, the paper's 100 pA chirp measures the resonances a second time.
    """
    cell, compartments = model.cell(condition), model.compartments
    sites = list(dict.fromkeys(compartments.trunk_site(distance) for distance in _DISTANCES_UM))
    steps = [
        Run(cell, 500, [Current([s], Step(_STEP_NA))], {"v": Voltage([s])}, _SLOW_STEP_MS)
        for s in sites
    ]
    ends_mv = np.array([found.traces["v"][0, -1] for found in model.compute.sweep(steps)])
    found = linearised.impedance(cell, sites, FREQUENCIES_HZ)
    distance_um = np.array([0.0, *compartments.radial_um[sites[1:]]])
    table = pd.DataFrame(
        {
            "distance_um": distance_um,
            "r_in_mohm": (ends_mv - cell.v_rest_mv) / _STEP_NA,
            "f_r_hz": [resonance(Profile(FREQUENCIES_HZ, z)).f_r_hz for z in found.local_mohm],
            "f_transfer_hz": [
                resonance(Profile(FREQUENCIES_HZ, z)).f_r_hz for z in found.transfer_mohm
            ],
        }
    )
    if chirp_ms:
        table[["chirp_f_r_hz", "chirp_f_transfer_hz"]] = _by_chirp(model, cell, sites, chirp_ms)
    return Maps(table, np.degrees(np.unwrap(np.angle(found.transfer_mohm))))


def by_density(
    model: Model, conditions: Mapping[str, Condition], chirp_ms: float
) -> dict[float, Maps]:
    """Maps for each of the three bases, with the chirp at the middle one."""
    main = conditions["hcn"]
    return {
        condition.gh_us_cm2: functional_maps(model, condition, chirp_ms if condition == main else 0)
        for condition in (conditions[name] for name in DENSITIES)
    }


def _by_chirp(model: Model, cell: Cell, sites: list[int], chirp_ms: float) -> list[list[float]]:
    chirp = Chirp(_CHIRP_PEAK_NA, 25.0, chirp_ms, start_ms=10.0)
    runs = [
        Run(
            cell,
            chirp_ms + 400,
            [Current([s], chirp)],
            {"v": Voltage([s, sites[0]])},
            _SLOW_STEP_MS,
        )
        for s in sites
    ]
    return [
        [
            resonance(
                chirp_profile(1e3 * chirp.at(found.time_ms), v, run.sample_ms, 24.0, 0.5)
            ).f_r_hz
            for v in found.traces["v"]
        ]
        for run, found in zip(runs, model.compute.sweep(runs), strict=True)
    ]


def matching(
    model: Model, conditions: Mapping[str, Condition]
) -> tuple[pd.DataFrame, dict[str, Profile]]:
    """What the search for fast and slow densities reached, and the impedances at 250 µm."""
    site = model.compartments.trunk_site(MATCH_UM)
    names = dict.fromkeys([*MATCHED, *(normal for normal, _ in MATCHED.values())])
    profiles = {
        name: Profile(
            FREQUENCIES_HZ,
            linearised.impedance(model.cell(conditions[name]), [site], FREQUENCIES_HZ).local_mohm[
                0
            ],
        )
        for name in names
    }
    rows = {}
    for name, (normal, tau_factor) in MATCHED.items():
        frequency_hz = conditions[name].theta_hz
        own, wanted = (
            np.interp(frequency_hz, FREQUENCIES_HZ, profiles[k].amplitude_mohm)
            for k in (name, normal)
        )
        rows[name] = {
            "tau_factor": tau_factor,
            "matched_at_hz": frequency_hz,
            "normal_us_cm2": conditions[normal].gh_us_cm2,
            "found_us_cm2": conditions[name].gh_us_cm2,
            "mismatch_percent": round(100 * (own / wanted - 1), 2) + 0.0,
            "phi_l_rad_hz": resonance(profiles[name]).phi_l_rad_hz,
        }
    return pd.DataFrame.from_dict(rows, orient="index"), profiles
