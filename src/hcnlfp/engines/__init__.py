"""A description goes in and arrays come out: NEURON, linearised and ensemble engines."""
