"""The ways in which the paper's methods can be read, where they leave a choice."""

from dataclasses import dataclass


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
    in 25 µs at the peak of N(t). Unless `holds_rest`, the leak reverses at -65 mV, and HCN
    channels depolarise the cell.
    """

    placement: Placement
    na_recovery: float
    peak_chance: float = 1.0
    holds_rest: bool = True


_SPREAD = Placement()
_TRUNK_INHIBITION = Placement(inhibition_on_trunk=True)
_TRUNK_EXCITATION = Placement(excitation_on_trunk=True)
_TRUNK_BOTH = Placement(excitation_on_trunk=True, inhibition_on_trunk=True)

# A to H cross the two placements with the two recovery factors of the laboratory's other models.
# I to L each change one more thing in B, the most literal reading.
READINGS = {
    "A": Reading(_SPREAD, 1.0),
    "B": Reading(_SPREAD, 0.8),
    "C": Reading(_TRUNK_INHIBITION, 1.0),
    "D": Reading(_TRUNK_INHIBITION, 0.8),
    "E": Reading(_TRUNK_EXCITATION, 1.0),
    "F": Reading(_TRUNK_EXCITATION, 0.8),
    "G": Reading(_TRUNK_BOTH, 1.0),
    "H": Reading(_TRUNK_BOTH, 0.8),
    "I": Reading(_SPREAD, 0.5),
    "J": Reading(Placement(by_compartment=True), 0.8),
    "K": Reading(_SPREAD, 0.8, peak_chance=0.25),
    "L": Reading(_SPREAD, 0.8, holds_rest=False),
}

DEFAULT = "C"
"""The reading that best fits the paper's observations on passive n123 cells."""
