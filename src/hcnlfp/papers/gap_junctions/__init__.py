"""Sirmaur & Narayanan (2026): extracellular signatures of chemical and electrical input."""
