"""A study's table as CSV, Markdown and LaTeX."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lrp_deap.files.saving import write_text
from lrp_deap.files.tables.writer import write_csv

_LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"},
    **{"−": "$-$", "×": r"$\times$", "∞": r"$\infty$", "]": "{]}"},
}
_WORDS = {
    **{"a": "A", "b": "B", "C(a,b)": "C(A, B)", "C(b,a)": "C(B, A)", "mean": "Mean C(A, B)"},
    **{"sd": "Standard deviation", "igd_plus": "IGD+", "p": "p", "p_holm": "Corrected p"},
    **{"hypervolume_median": "HV median", "hypervolume_iqr": "HV IQR", "a12": "A12"},
    **{"igd_plus_median": "IGD+ median", "igd_plus_iqr": "IGD+ IQR", "cpu_seconds": "CPU seconds"},
    **{"least_time": "Least waiting (h)", "least_co2": "Least CO2 (kg)", "statistic": "Chi-square"},
}


def in_words(column: str) -> str:
    if column not in _WORDS and column.startswith("least_"):  # it may end in a name of the user's
        return f"Least {column.removeprefix('least_').replace('fitness_', 'fitness ')}"
    return _WORDS.get(column, column.replace("_", " ").capitalize())


@dataclass(frozen=True)
class Table:
    """`marked` holds the (row, column) of cells that are set in bold.

    In a `labelled` table, the columns after the first are named by the entries' labels.
    """

    name: str
    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    marked: set[tuple[int, int]] = field(default_factory=set)
    labelled: bool = False
    notes: str = ""

    @property
    def headers(self) -> list[str]:
        return [own if self.labelled and k else in_words(own) for k, own in enumerate(self.columns)]

    @property
    def numeric(self) -> list[bool]:
        """Whether each column is set flush right."""
        first = self.rows[0] if self.rows else self.columns
        return [
            not isinstance(cell, str) or (self.labelled and k > 0) for k, cell in enumerate(first)
        ]

    def cells(self) -> list[list[tuple[str, bool]]]:
        """Each cell as short text, and whether it is marked."""
        worded = [name == "indicator" and not self.labelled for name in self.columns]
        return [
            [
                (in_words(cell) if worded[c] else _text(cell), (r, c) in self.marked)
                for c, cell in enumerate(row)
            ]
            for r, row in enumerate(self.rows)
        ]


def _text(cell: Any) -> str:
    if not isinstance(cell, float):
        return " ".join(str(cell).split())
    if not math.isfinite(cell):
        return "" if math.isnan(cell) else "∞"
    return (
        f"{cell:.0f}"
        if abs(cell) >= 1000
        else f"{cell:.1e}"
        if 0 < abs(cell) < 0.001
        else f"{cell:.3f}"
    )


def write_table_csv(table: Table, folder: Path, warning: str) -> None:
    extra = [warning] if warning else []
    rows = [["" if cell != cell else cell for cell in row] + extra for row in table.rows]
    write_csv(folder / f"{table.name}.csv", [[*table.columns, *["warning"] * len(extra)], *rows])


def write_table(table: Table, folder: Path, warning: str) -> None:
    """NAME.csv in the folder, and NAME.md and NAME.tex in tables/. Each carries `warning`."""
    write_table_csv(table, folder, warning)
    caption = " ".join(filter(None, (warning, table.caption, table.notes)))
    write_text(folder / "tables" / f"{table.name}.md", _markdown(table, caption))
    write_text(folder / "tables" / f"{table.name}.tex", _latex(table, caption))


def _markdown(table: Table, caption: str) -> str:
    def plain(text: str) -> str:
        return re.sub(r"[\\`*\[\]<>|$&~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", text)

    rows = [list(map(plain, table.headers)), ["---"] * len(table.columns)]
    rows += [[f"**{plain(t)}**" if bold else plain(t) for t, bold in row] for row in table.cells()]
    return "\n".join([plain(caption), "", *(f"| {' | '.join(row)} |" for row in rows), ""])


def _latex(table: Table, caption: str) -> str:
    def plain(text: str) -> str:
        return "".join(_LATEX.get(sign, sign) for sign in text)

    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    def stacked(header: str, side: str) -> str:
        """A header breaks at its first space, or between an entry's settings, to save width."""
        parts = (
            re.split(r"(?=\[)|(?<=,)(?=\w+=)", header) if table.labelled else header.split(" ", 1)
        )
        if len(parts) == 1 or header.startswith("C("):
            return plain(header)
        return rf"\shortstack[{side}]{{\strut " + r"\\".join(map(plain, parts)) + "}"

    alignment = "".join("r" if is_numeric else "l" for is_numeric in table.numeric)
    return "\n".join(
        [
            r"\begin{table}",
            rf"\caption{{{plain(caption)}}}",
            rf"\label{{tab:{table.name}}}",
            r"\smallskip\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\hline",
            line(list(map(stacked, table.headers, alignment))),
            r"\hline",
            *(
                line([rf"\textbf{{{plain(t)}}}" if bold else plain(t) for t, bold in row])
                for row in table.cells()
            ),
            r"\hline",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    )
