"""Sinha & Narayanan (2015): HCN channels, the theta LFP and spike phase."""
