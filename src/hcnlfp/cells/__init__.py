"""Morphologies, regions and immutable cell descriptions. Plain data, no NEURON."""
