"""The largest input accepted, and how closely a constraint is held."""

MAX_CUSTOMERS_PER_PERIOD = 10_000
MAX_DEPOTS = 500
MAX_PERIODS = 400
MAX_STATED_PERIODS = 4000  # if typical ones stand for them
MAX_VEHICLE_TYPES = 200
MAX_PATTERNS = 2000  # of one customer
MAX_FILE_BYTES = 200_000_000
# Far above any real quantity, and far enough below the largest float that no sum overflows.
MAX_NUMBER = 1e15

# Relative slack, so that demands of 0.1 and 0.2 fit a capacity of 0.3.
TOLERANCE = 1e-9


def exceeds(value: float, limit: float | None) -> bool:
    """Whether `value` breaks `limit`; None means no limit."""
    return limit is not None and value > limit * (1 + TOLERANCE)


def search_limit(limit: float | None) -> float:
    """The limit that kernels hold. It has half the slack, as they add up in another order."""
    return float("inf") if limit is None else limit * (1 + TOLERANCE / 2)
