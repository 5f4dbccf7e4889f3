"""The version of the package, as recorded in every result."""

VERSION = "1.3.0"
__version__ = VERSION
