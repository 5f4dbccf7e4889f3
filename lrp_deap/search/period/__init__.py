"""One period under one weighting: annealing runs, and breeding their solutions."""

from lrp_deap.moved import former_names

__getattr__ = former_names(__name__)
