"""Anastassiou et al. 2010: cables and a CA1 cell in an imposed extracellular field."""
