"""The periods' solutions, joined into whole plans and thinned to a front."""
