"""All periods together: the searches along the front, and the join into whole plans."""

from lrp_deap.moved import former_names

__getattr__ = former_names(__name__)
