"""Current-clamp recordings of a frequency sweep, from text tables, ABF and NWB files."""
