"""The paper's cell and network, with the values that it prints and those that it archived."""

from dataclasses import dataclass, replace

import numpy as np

from hcnlfp.analysis.episodes import Method
from hcnlfp.arrays import Bools, Floats
from hcnlfp.cells.cell import Cell
from hcnlfp.cells.compartments import Compartments
from hcnlfp.cells.morphology import cylinder
from hcnlfp.engines.network import Connections, Network, Receptor, Spikes

AREA_UM2 = np.pi * 20 * 20
GABA = Receptor(decay_ms=10.0, reversal_mv=-80.0)
FAST_AMPA = Receptor(decay_ms=2.0, reversal_mv=0.0)
PATHWAYS = {"E→E": (0, 0), "E→I": (0, 1), "I→E": (1, 0), "I→I": (1, 1)}

_S_CM2_A_PS_UM2 = 1e-4
_COMPARTMENTS = Compartments(cylinder(20.0, 20.0), (1,))
_PAPER_COUNTS = np.array([80, 20])
# Rows are sources and columns targets, excitatory first.
_PROBABILITIES = np.array([[0.3, 0.65], [0.6, 0.55]])
_CURRENT_RANGES_PA = np.array([[10.1, 11.3], [3.8, 6.3]])
_FIRST_EXTERNAL_MS = 80.0


@dataclass(frozen=True)
class Values:
    """Everything in which the paper's text and its archived model differ."""

    gh_ps_um2: float
    sodium_speed: float
    h_slope_mv: float
    ampa: Receptor
    ampa_ps_um2: float
    gaba_ie_ps_um2: float
    gaba_ii_ps_um2: float
    ap_ps_um2: float
    method: Method


PRINTED = Values(
    gh_ps_um2=5.0,
    sodium_speed=1.0,
    h_slope_mv=1 / 0.056,
    ampa=FAST_AMPA,
    ampa_ps_um2=1.0,
    gaba_ie_ps_um2=50.0,
    gaba_ii_ps_um2=10.0,
    ap_ps_um2=2.6,
    method=Method(alpha_per_ms=0.27 / 6, smoothing_bins=5),
)
ARCHIVED = Values(
    gh_ps_um2=0.5,
    sodium_speed=5.0,
    h_slope_mv=18.0,
    ampa=Receptor(decay_ms=1 / 0.19, reversal_mv=0.0, pulse_ms=1.0, opening_per_ms=1.1),
    ampa_ps_um2=0.05,
    gaba_ie_ps_um2=1.8,
    gaba_ii_ps_um2=0.9,
    ap_ps_um2=330 / AREA_UM2,
    method=Method(),
)
SETS = {"archived": ARCHIVED, "printed": PRINTED}


@dataclass(frozen=True)
class Trial:
    """One run of the network.

    `seed` and `wiring` fix the connections, each cell's constant current and the random intervals
    of the external spikes, so trials that share them are matched. `gh` and `drive` multiply the
    set's g_h and the constant currents, and `excitatory_drive` those of the excitatory cells alone.
    If `rescale`, synapses are scaled with the size of their source population, so that a cell
    receives in all what it does among 80 and 20. Along the `PATHWAYS` named in `evened`, every
    cell receives the same number of connections.
    """

    values: Values = ARCHIVED
    duration_ms: float = 40_000.0
    seed: int = 0
    wiring: int = 0
    gh: float = 1.0
    drive: float = 1.0
    excitatory_drive: float = 1.0
    ap_rate_hz: float = 0.0
    ap_randomness: float = 1.0
    n_excitatory: int = 80
    n_inhibitory: int = 20
    rescale: bool = True
    evened: tuple[str, ...] = ()
    dt_ms: float = 0.025

    def with_values(self, **changes: object) -> "Trial":
        return replace(self, values=replace(self.values, **changes))  # type: ignore[arg-type]


def microsiemens(density_ps_um2: float) -> float:
    """A conductance density over the whole cell."""
    return 1e-6 * AREA_UM2 * density_ps_um2


def network_cell(values: Values, gh: float = 1.0) -> Cell:
    """The one cell that both populations use, with the fraction `gh` of the set's g_h."""
    sodium = {"speed": values.sodium_speed, "h_slope": values.h_slope_mv}
    channels = {
        "traub_na": {"gbar": 1000 * _S_CM2_A_PS_UM2, **sodium},
        "traub_k": {"gbar": 800 * _S_CM2_A_PS_UM2},
        "net_h": {"gbar": gh * values.gh_ps_um2 * _S_CM2_A_PS_UM2},
    }
    return Cell(
        _COMPARTMENTS,
        cm_uf_cm2=1.0,
        leak_s_cm2=_S_CM2_A_PS_UM2,
        ra_ohm_cm=150.0,
        channels=channels,
        v_rest_mv=-70.0,
        leak_reversal_mv=-67.0,
    )


def draw_wiring(trial: Trial) -> tuple[Bools, Floats]:
    """Whether each cell (row) contacts each other cell (column), and each cell's current in pA.

    The excitatory cells come first.
    """
    rng = np.random.default_rng([trial.seed, trial.wiring, 0])
    kind = np.repeat([0, 1], [trial.n_excitatory, trial.n_inhibitory])
    draws = rng.random((kind.size, kind.size))
    np.fill_diagonal(draws, np.inf)
    contacts = draws < _PROBABILITIES[kind][:, kind]
    for source, target in (PATHWAYS[name] for name in trial.evened):
        block = np.ix_(kind == source, kind == target)
        n_inputs = round(_PROBABILITIES[source, target] * (len(draws[block]) - (source == target)))
        contacts[block] = draws[block].argsort(axis=0).argsort(axis=0) < n_inputs
    return contacts, rng.uniform(*_CURRENT_RANGES_PA[kind].T)


def external_spikes(trial: Trial) -> Spikes:
    """An independent train for each inhibitory cell, from sources numbered after the cells."""
    if not trial.ap_rate_hz:
        return Spikes()
    rng = np.random.default_rng([trial.seed, trial.wiring, 1])
    times_ms = np.full((1, trial.n_inhibitory), _FIRST_EXTERNAL_MS)
    while times_ms[-1].min() < trial.duration_ms:
        draws = rng.exponential(size=(256, trial.n_inhibitory))
        intervals_ms = (1 + trial.ap_randomness * (draws - 1)) * 1000 / trial.ap_rate_hz
        times_ms = np.vstack([times_ms, times_ms[-1] + intervals_ms.cumsum(axis=0)])
    rows, trains = np.nonzero(times_ms < trial.duration_ms)
    return Spikes(times_ms[rows, trains], trains + trial.n_excitatory + trial.n_inhibitory)


def build_network(trial: Trial) -> Network:
    values, n_excitatory = trial.values, trial.n_excitatory
    contacts, currents_pa = draw_wiring(trial)
    currents_pa[:n_excitatory] *= trial.excitatory_drive
    sources, targets = (index.astype(np.int32) for index in np.nonzero(contacts))
    counts = (n_excitatory, trial.n_inhibitory) if trial.rescale else _PAPER_COUNTS
    from_e_us, from_i_us = microsiemens(1.0) * _PAPER_COUNTS / counts
    ampa, gaba = sources < n_excitatory, sources >= n_excitatory
    ampa_us = np.full(ampa.sum(), from_e_us * values.ampa_ps_um2)
    gaba_us = from_i_us * np.where(
        targets[gaba] < n_excitatory, values.gaba_ie_ps_um2, values.gaba_ii_ps_um2
    )
    trains = np.arange(trial.n_inhibitory)
    external_us = np.full(trains.size, microsiemens(values.ap_ps_um2))
    return Network(
        network_cell(values, trial.gh),
        currents_na=1e-3 * trial.drive * currents_pa,
        connections=(
            Connections(values.ampa, sources[ampa], targets[ampa], ampa_us),
            Connections(GABA, sources[gaba], targets[gaba], gaba_us),
            Connections(FAST_AMPA, trains + len(contacts), trains + n_excitatory, external_us),
        ),
        duration_ms=trial.duration_ms,
        external=external_spikes(trial),
        current_start_ms=100.0,
        dt_ms=trial.dt_ms,
    )
