"""Narayanan & Johnston (2008): the h channel as an inductor."""
