"""The two errors that users are meant to see."""

MOST_PROBLEMS_SHOWN = 20


class _ProblemsError(ValueError):
    """One or more problems, each a sentence that says what to change."""

    def __init__(self, *problems: str) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(*self.problems)

    def __str__(self) -> str:
        lines = list(self.problems[:MOST_PROBLEMS_SHOWN])
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines)} more.")
        return "\n".join(lines)


class InputError(_ProblemsError):
    """A file, value or setting is wrong. The command exits with 2.

    Parameters
    ----------
    *problems
        A sentence for each problem, which says what to change. They are kept as the attribute
        `problems`.

    Examples
    --------
    >>> try:
    ...     Vehicle(capacity=-1)
    ... except InputError as error:
    ...     print(len(error.problems))
    1
    """

    def by_field(self, prefix: str) -> list[tuple[str, str]]:
        """The field and the cause of each problem, where all start with `prefix` and a field."""
        return [problem[len(prefix) :].partition(": ")[::2] for problem in self.problems]


class InfeasibleError(_ProblemsError):
    """The input is well formed, but no plan meets its constraints. The command exits with 3.

    Parameters
    ----------
    *problems
        A sentence for each problem, which says what to change. They are kept as the attribute
        `problems`.

    Examples
    --------
    >>> from dataclasses import replace
    >>> try:
    ...     solve(replace(read_scenario("R-1-3-12"), vehicle=Vehicle(capacity=70, count=1)))
    ... except InfeasibleError as error:
    ...     reasons = error.problems
    """

    preface = "No feasible plan.\n"  # what the command prints before the problems
