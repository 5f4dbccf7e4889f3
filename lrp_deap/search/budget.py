"""How much a search may do: a number of moves, or the time until a deadline."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from time import perf_counter as clock

from lrp_deap.search.threads import Item, Outcome, Threads


class Pace:
    """The moves that one thread has lately made in a second of routing. It begins as a guess."""

    _MEMORY = 0.02  # seconds

    def __init__(self) -> None:
        self.speed = 250_000.0
        self.forgiven = 0  # moves that were made, but taken from no budget

    def note(self, moves: int, seconds: float) -> None:
        self.speed = (moves + self._MEMORY * self.speed) / (seconds + self._MEMORY)


class Budget:
    """Moves or seconds to spend. With moves, nothing depends on the clock or on the threads."""

    def __init__(
        self, threads: Threads, moves: float = math.inf, seconds: float = math.inf
    ) -> None:
        self.threads = threads
        self.timed = math.isfinite(seconds)
        # How many runs to start at once. Without a deadline it must not depend on the threads.
        self.runs_at_once = threads.count if self.timed else 2
        self.pace = Pace()  # which all its parts share
        self.spent = 0
        self._moves = moves
        self._began = clock()
        self.deadline = self._began + seconds

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - clock())

    @property
    def made(self) -> int:
        """A count of moves whose rise says how many were really made."""
        return self.spent + self.pace.forgiven

    @property
    def has_time(self) -> bool:
        return self.seconds_left > 0 and not self.threads.stop.is_set()

    @property
    def left(self) -> float:
        """The moves left. Under a deadline, they are foreseen from the pace so far."""
        in_time = self.seconds_left * self.pace.speed * self.threads.count
        return min(self._moves_left, in_time) if self.has_time else 0

    @property
    def _moves_left(self) -> float:
        return max(0.0, self._moves - self.spent)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave the time of a block out of account."""
        began = clock()
        yield
        self._began += (pause := clock() - began)
        self.deadline += pause

    def _part(self, threads: Threads, moves: float, seconds: float) -> "Budget":
        part = Budget(threads, moves, seconds)
        part.pace = self.pace
        return part

    def within(self, share: float, search: Callable[["Budget"], Outcome]) -> Outcome:
        """Spend `share` of what is left on one search."""
        return self.divide(share, lambda _, part: search(part), [None], [1])[0]

    def at_most(self, share: float, search: Callable[["Budget"], Outcome]) -> Outcome:
        """Do what `within` does, but take no moves from the rest if the search overruns."""
        most, outcome = self.spent + _part_of(self._moves_left, share), self.within(share, search)
        if self.spent > most:
            self.pace.forgiven += self.spent - int(most)
            self.spent = int(most)
        return outcome

    def divide(
        self,
        share: float,
        search: Callable[[Item, "Budget"], Outcome],
        items: Sequence[Item],
        sizes: Sequence[float],
    ) -> list[Outcome]:
        """Spend `share` of what is left on `search(item, budget)`, in proportion to `sizes`.

        Many searches run side by side; a few take turns, each with all threads.
        """
        if not items:
            return []
        side_by_side = len(items) >= 2 * self.runs_at_once or len(items) == self.runs_at_once
        lanes = self.threads.count if side_by_side else 1
        order = sorted(range(len(items)), key=lambda index: -sizes[index])
        moves = _part_of(self._moves_left, share) / sum(sizes)
        end = clock() + share * self.seconds_left if self.timed else math.inf
        to_come = dict(zip(order[::-1], accumulate(sizes[k] for k in order[::-1]), strict=True))

        def spend(index: int) -> tuple[Outcome, int]:
            threads = self.threads.alone() if side_by_side else self.threads
            # Each takes its part of the time that is really left, as all overrun a little.
            seconds = max(0.0, end - clock()) * min(1.0, lanes * sizes[index] / to_come[index])
            part = self._part(threads, _part_of(moves, sizes[index]), seconds)
            part.runs_at_once = 1 if side_by_side else self.runs_at_once
            return search(items[index], part), part.spent

        outcomes = self.threads.map(spend, order) if side_by_side else list(map(spend, order))
        by_index = dict(zip(order, self._account(outcomes), strict=True))
        return [by_index[index] for index in range(len(items))]

    def each(
        self, moves: float, task: Callable[[Item, "Budget"], Outcome], items: Sequence[Item]
    ) -> list[Outcome]:
        """Give `moves` to `task(item, budget)` for each item. Only the deadline cuts them short."""

        def spend(item: Item) -> tuple[Outcome, int]:
            part = self._part(self.threads.alone(), moves, math.inf)
            part.deadline = self.deadline
            return task(item, part), part.spent

        return self._account(self.threads.map(spend, items))

    def _account(self, outcomes: list[tuple[Outcome, int]]) -> list[Outcome]:
        self.spent += sum(spent for _, spent in outcomes)
        return [outcome for outcome, _ in outcomes]

    def progress(self) -> float:
        """The share that is spent, from 0 to 1."""
        now = clock()
        if self.threads.stop.is_set() or now >= self.deadline or self.spent >= self._moves:
            return 1.0
        return max(self.spent / self._moves, (now - self._began) / (self.deadline - self._began))

    @contextmanager
    def reporting(self, advance: Callable[[float], None]) -> Iterator[None]:
        """Call `advance` with the share that is spent, whenever any part of it makes moves."""
        before, made = self.threads.on_moves, 0

        def on_moves(moves: int) -> None:
            nonlocal made
            before(moves)
            made += moves
            advance(min(1.0, max(made / max(self._moves, 1), self.progress())))

        self.threads.on_moves = on_moves
        try:
            yield
        finally:
            self.threads.on_moves = before

    def spend(self, moves: int) -> None:
        self.spent += moves
        self.threads.on_moves(moves)


def _part_of(moves: float, share: float) -> float:
    """Under a deadline the moves are infinite, and a share of 0 is still none."""
    return share * moves if share else 0.0
