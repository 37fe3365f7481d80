"""Extracellular potentials: those that cells make, and those imposed on them."""
