"""The comparison study: runs, workers, indicators and tables."""
