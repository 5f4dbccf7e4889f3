"""The version of the package, as recorded in every result."""

VERSION = "1.1.0"
__version__ = VERSION
