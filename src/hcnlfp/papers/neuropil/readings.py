"""The ways in which the paper's methods can be read, where they leave a choice."""

from dataclasses import dataclass
from string import ascii_uppercase


@dataclass(frozen=True)
class Placement:
    """Whether synapses keep to the trunk, and whether compartments or distances are uniform."""

    excitation_on_trunk: bool = False
    inhibition_on_trunk: bool = False
    by_compartment: bool = False


@dataclass(frozen=True)
class Reading:
    """One complete set of choices.

    `na_recovery` is the apical recovery factor of Eq. S4. `peak_chance` is the chance of an event
    in 25 µs at the peak of N(t). `kdr_factor` multiplies n123's printed KDR density, as a slipped
    decimal point would. Unless `holds_rest`, the leak reverses at -65 mV, and HCN channels
    depolarise the cell.
    """

    placement: Placement
    na_recovery: float
    peak_chance: float = 1.0
    kdr_factor: float = 1.0
    holds_rest: bool = True


_PLACEMENTS = (
    Placement(),
    Placement(inhibition_on_trunk=True),
    Placement(excitation_on_trunk=True),
    Placement(by_compartment=True),
)
_ONE_A_MILLISECOND = 0.025

# Three families cross the four placements: the two recovery factors of the laboratory's other
# models, and the slower input with a KDR that survives it. The last three each change one thing
# in E, the most literal reading.
READINGS = dict(
    zip(
        ascii_uppercase,
        [
            *(Reading(placement, 1.0) for placement in _PLACEMENTS),
            *(Reading(placement, 0.8) for placement in _PLACEMENTS),
            *(Reading(placement, 0.8, _ONE_A_MILLISECOND, 10.0) for placement in _PLACEMENTS),
            Reading(Placement(), 0.8, _ONE_A_MILLISECOND),
            Reading(Placement(), 0.5),
            Reading(Placement(), 0.8, holds_rest=False),
        ],
        strict=False,
    )
)

DEFAULT = "B"
"""The reading that best fits the paper's observations on passive n123 cells."""
