"""Multi-period location-routing: Pareto fronts of cost, waiting time and CO2.

The names in __init__.pyi are the public API; the subpackages are internal. Each name is imported
on first use, so that reading a file does not wait for numba, scipy and matplotlib.
"""

import lazy_loader

from lrp_deap import scoop_job
from lrp_deap.moved import register_former_modules

register_former_modules()
scoop_job.watch_launcher()  # under SCOOP, every worker imports the user's script, and so this
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
