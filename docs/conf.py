"""Sphinx's settings for the manual. scripts/docs.sh builds it."""

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from lrp_deap.version import VERSION

project, release = "lrp-deap", VERSION
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxarg.ext"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
smartquotes = False  # it would turn the -- of a flag into a dash
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_param = napoleon_use_rtype = False  # arguments that share a text stay together
html_theme = "furo"
html_title = f"lrp-deap {VERSION}"
html_show_copyright = False
html_math_renderer = "mathml"


def _write_math(writer: HTML5Translator, node: nodes.Element) -> None:
    if isinstance(node, nodes.math_block):
        writer.body += ["<p>", convert(node.astext(), display="block"), "</p>"]
    else:
        writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    """Write equations as MathML, which a browser shows without fetching a script."""
    app.add_html_math_renderer("mathml", (_write_math, None), (_write_math, None))
