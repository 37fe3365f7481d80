"""What every experiment of the chapter shares: the cell, the electrodes and the partners."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hcnlfp.cells.cell import Cell
from hcnlfp.cells.morphology import Morphology
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.run import Currents, Input, Run, Voltage
from hcnlfp.papers.gap_junctions import inputs
from hcnlfp.papers.gap_junctions.cell import ca1_cell
from hcnlfp.papers.gap_junctions.electrodes import Electrodes, basal_grid, cell_line
from hcnlfp.papers.gap_junctions.parameters import Parameters


@dataclass(frozen=True, eq=False)
class Model:
    """Each part is made when it is first used."""

    morphology: Morphology
    parameters: Parameters
    compute: Compute

    @cached_property
    def cell(self) -> Cell:
        return ca1_cell(self.morphology, self.parameters.gh_us_cm2, self.parameters.cal_ms_cm2)

    @cached_property
    def grid(self) -> Electrodes:
        return basal_grid(self.cell.compartments)

    @cached_property
    def line(self) -> Electrodes:
        return cell_line(self.cell.compartments)

    @cached_property
    def partners(self) -> inputs.Partners:
        dt_ms = self.parameters.dt_ms
        return inputs.record_partners(self.compute, self.rng("partners"), self.cell, dt_ms)

    @cached_property
    def soma(self) -> Voltage:
        return Voltage([self.cell.compartments.soma])

    def rng(self, *purpose: object) -> np.random.Generator:
        """A random stream of its own for each purpose, so that experiments leave others alone."""
        name = " ".join(map(str, purpose))
        return np.random.default_rng([self.parameters.seed, zlib.crc32(name.encode())])

    def printed_strength(self, kind: str) -> float:
        """A synapse's default weight in pS, or the bound on a junction's local response in mV."""
        return self.parameters.synapse_ps if kind == "chemical" else inputs.LARGEST_LOCAL_MV

    def drive(self, kind: str, events: inputs.Events, strength: float) -> Input:
        if kind == "chemical":
            return inputs.chemical(events, strength)
        return self.partners.junctional(events, strength)

    def run(
        self,
        cell: Cell,
        duration_ms: float,
        sources: Sequence[Input],
        probes: Mapping[str, Voltage | Currents],
        sample_ms: float = 0.1,
    ) -> Run:
        """A run at the chapter's time step, sampled at the nearest multiple of that step."""
        dt_ms = self.parameters.dt_ms
        sample_ms = dt_ms * max(1, round(sample_ms / dt_ms))
        return Run(cell, duration_ms, sources, probes, dt_ms, sample_ms)
