"""The paper's CA1 pyramidal cell, with nine channel types, and its virtual knockouts."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from hcnlfp.arrays import Floats
from hcnlfp.cells.cell import Cell, Profile
from hcnlfp.cells.compartments import discretise
from hcnlfp.cells.morphology import Morphology

KNOCKOUTS = ("default", "no sodium", "no leak", "no sodium or leak")

_RA_OHM_CM = 120.0
_CM_UF_CM2 = 1.0


def ca1_cell(morphology: Morphology, gh_us_cm2: float = 25.0, cal_ms_cm2: float = 1.2) -> Cell:
    """The cell of the paper's Table 1. The densities of HCN and CaL are those at the soma."""
    parts = discretise(morphology, _RA_OHM_CM, _CM_UF_CM2)
    apical, soma = parts.kind == "apical", parts.kind == "soma"
    axonal = np.isin(parts.kind, ["ais", "axon"])
    x_um = parts.radial_um
    perisomatic = (x_um <= 50) & ~axonal

    def rising(half_um: float) -> Floats:
        return apical * expit((x_um - half_um) / 50)

    ka_s_cm2 = 3.1e-3 * (1 + 8 * apical * x_um / 100)
    distal = apical & (x_um > 100)
    channels: dict[str, dict[str, Profile]] = {
        "hcn": {
            "gbar": 1e-6 * gh_us_cm2 * (1 + 12 * rising(320)),
            "vhalf": np.interp(apical * x_um, [100, 300], [-82, -90]),
        },
        "kap": {"gbar": ka_s_cm2 * ~distal},
        # The laboratory's other models give the basal tree both forms of the channel.
        "kad": {"gbar": ka_s_cm2 * (distal | ~(apical | soma))},
        "km": {"gbar": 1e-6 * perisomatic},
        "cat": {"gbar": 80e-6 * (1 + 30 * rising(350))},
        "cal": {"gbar": 1e-3 * cal_ms_cm2 * perisomatic},
        "can": {"gbar": 15e-6 * (soma | (apical & (x_um <= 340)))},
        "car": {"gbar": 15e-6 * ~axonal},
    }
    leak_s_cm2 = 1e-3 / (125 - 40 * rising(300))
    return with_spike_channels(Cell(parts, _CM_UF_CM2, leak_s_cm2, _RA_OHM_CM, channels), 26, 8)


def with_spike_channels(cell: Cell, naf_ms_cm2: float, kdr_ms_cm2: float) -> Cell:
    """Uniform NaF and KDR, with ten times and twice as much in the axon initial segment."""
    kind = cell.compartments.kind
    spiking: dict[str, dict[str, Profile]] = {
        "naf": {
            "gbar": 1e-3 * naf_ms_cm2 * np.where(kind == "ais", 10, 1),
            "recovery": np.where(kind == "apical", 0.8, 1.0),
        },
        "kdr": {"gbar": 1e-3 * kdr_ms_cm2 * np.where(kind == "ais", 2, 1)},
    }
    return replace(cell, channels={**cell.channels, **spiking})


def variant(cell: Cell, name: str) -> Cell:
    """One of `KNOCKOUTS`, "passive" (channels in the soma and axon only) or "no leak, held".

    Without its leak the cell starts at -65 mV but drifts. "Held" keeps the leak's resting current
    and drops its conductance, so that the cell stays at rest.
    """
    if name == "passive":
        kept = ~np.isin(cell.compartments.kind, ["basal", "apical"])
        channels = {key: {**c, "gbar": c["gbar"] * kept} for key, c in cell.channels.items()}
        return replace(cell, channels=channels)
    if "sodium" in name:
        cell = replace(cell, channels={k: c for k, c in cell.channels.items() if k != "naf"})
    if "leak" in name:
        cell = replace(cell, leak_s_cm2=1e-12 if "held" in name else 0.0)
    return cell
