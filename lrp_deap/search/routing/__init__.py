"""Kernels that route one period from a given set of depots, for one weighting."""
