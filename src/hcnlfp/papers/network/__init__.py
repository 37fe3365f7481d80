"""Avella Gonzalez et al. (2015): I_h and high-amplitude episodes in network oscillations."""
