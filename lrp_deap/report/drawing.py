"""What the figures and the pages share: colours, map coordinates, and saving."""

import math
import warnings
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lrp_deap.files.saving import writing
from lrp_deap.model.parts import Site
from lrp_deap.model.scenario import Scenario

# Okabe and Ito's colours, which stay apart for the colour-blind; shapes repeat what they say.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999933")
MARKERS = "os^DvPX*"


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def literal(text: str, longest: int = 40) -> str:
    """A user's text, cut short, so that matplotlib shows it as typed and never as a formula."""
    text = " ".join(text.split())
    return (text if len(text) <= longest else text[: longest - 1] + "…").replace("$", r"\$")


class Projection:
    """Where sites lie on a map. `aspect` is the length of a unit north over that of a unit east."""

    def __init__(self, scenario: Scenario) -> None:
        sites = (*scenario.depots, *scenario.customers)
        self.possible = all(site.x is not None or site.lat is not None for site in sites)
        lats = [site.lat for site in sites if site.lat is not None]
        lons = [site.lon for site in sites if site.lon is not None]
        self.labels = ("Longitude", "Latitude") if lats else ("x", "y")
        self.aspect = 1 / max(0.05, math.cos(math.radians(sum(lats) / len(lats)))) if lats else 1.0
        self._crosses_date_line = (
            bool(lons) and min(map(abs, lons)) > 90 and min(lons) < 0 < max(lons)
        )

    def __call__(self, site: Site) -> tuple[float, float]:
        if site.lat is None or site.lon is None:
            return site.x or 0.0, site.y or 0.0
        return site.lon % 360 if self._crosses_date_line else site.lon, site.lat


def new_axes() -> Axes:
    """Axes from pyplot, so that `plt.show()` and notebooks show them."""
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def save_figure(figure: Figure, path: Path) -> Path:
    with writing(path) as partial, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page has the browser's fonts
        figure.savefig(partial, format="png", dpi=100, metadata={"Software": None})
    return path
