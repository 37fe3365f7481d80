"""Where the synapses sit."""

import numpy as np

from hcnlfp.arrays import Bools, Ints
from hcnlfp.cells.compartments import Compartments
from hcnlfp.errors import InputError
from hcnlfp.papers.neuropil.readings import Placement

N_EXCITATORY, N_INHIBITORY = 50, 25
EXCITATORY_UM, INHIBITORY_UM = (50.0, 300.0), (0.0, 100.0)


def excitatory_sites(compartments: Compartments, trunk_only: bool = False) -> Ints:
    allowed = compartments.on_trunk if trunk_only else compartments.kind == "apical"
    return _within(compartments, allowed, EXCITATORY_UM)


def inhibitory_sites(compartments: Compartments, trunk_only: bool) -> Ints:
    """The soma with every dendrite, or with the trunk alone."""
    dendrites = np.isin(compartments.kind, ["apical", "basal"])
    allowed = compartments.on_trunk if trunk_only else dendrites
    return _within(compartments, allowed | (compartments.kind == "soma"), INHIBITORY_UM)


def place(
    compartments: Compartments, placement: Placement, seed: tuple[int, ...]
) -> tuple[Ints, Ints]:
    """The sites of one trial's excitatory and inhibitory synapses.

    Draws are uniform either over compartments, or over distance, taking the nearest compartment.
    """
    rng = np.random.default_rng(seed)

    def draw(sites: Ints, count: int, range_um: tuple[float, float]) -> Ints:
        share = rng.random(count)
        if placement.by_compartment:
            return sites[(share * len(sites)).astype(int)]
        wanted_um = np.interp(share, [0, 1], range_um)
        return sites[np.abs(compartments.radial_um[sites] - wanted_um[:, None]).argmin(axis=1)]

    excitatory = excitatory_sites(compartments, placement.excitation_on_trunk)
    inhibitory = inhibitory_sites(compartments, placement.inhibition_on_trunk)
    return (
        draw(excitatory, N_EXCITATORY, EXCITATORY_UM),
        draw(inhibitory, N_INHIBITORY, INHIBITORY_UM),
    )


def _within(compartments: Compartments, allowed: Bools, range_um: tuple[float, float]) -> Ints:
    low_um, high_um = range_um
    radial_um = compartments.radial_um
    sites = np.flatnonzero(allowed & (radial_um >= low_um) & (radial_um <= high_um))
    if not sites.size:
        raise InputError(
            f"{compartments.morphology.name} has nowhere to put synapses {low_um:g} to "
            f"{high_um:g} µm from the soma. Are its coordinates in µm?"
        )
    return sites
