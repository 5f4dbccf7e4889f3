"""The operators that work on whole routes, with the default solver's kernels."""
