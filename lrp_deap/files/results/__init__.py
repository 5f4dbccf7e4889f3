"""Fronts, stop lists and result folders."""
