"""Impedance, phase, spectra and episodes. Arrays only, no NEURON."""
