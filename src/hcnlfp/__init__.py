"""HCN channels and extracellular fields: the library behind the book."""
