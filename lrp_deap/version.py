"""The version of the package, as recorded in every result."""

VERSION = "1.2.0"
__version__ = VERSION
