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
}


@dataclass(frozen=True)
class Table:
    """`marked` holds the (row, column) of cells that are set in bold."""

    name: str
    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    marked: set[tuple[int, int]] = field(default_factory=set)

    def cells(self) -> list[list[tuple[str, bool]]]:
        """Each cell as short text, and whether it is marked."""
        return [
            [(_text(cell), (r, c) in self.marked) for c, cell in enumerate(row)]
            for r, row in enumerate(self.rows)
        ]


def _text(cell: Any) -> str:
    if not isinstance(cell, float):
        return " ".join(str(cell).split())
    if math.isnan(cell):
        return ""
    return (
        f"{cell:.0f}"
        if abs(cell) >= 1000
        else f"{cell:.1e}"
        if 0 < abs(cell) < 0.001
        else f"{cell:.3f}"
    )


def write_table(table: Table, folder: Path, warning: str) -> None:
    """NAME.csv in the folder, and NAME.md and NAME.tex in tables/. Each carries `warning`."""
    extra = [warning] if warning else []
    rows = [["" if cell != cell else cell for cell in row] + extra for row in table.rows]
    write_csv(folder / f"{table.name}.csv", [[*table.columns, *["warning"] * len(extra)], *rows])
    caption = " ".join([*extra, table.caption])
    write_text(folder / "tables" / f"{table.name}.md", _markdown(table, caption))
    write_text(folder / "tables" / f"{table.name}.tex", _latex(table, caption))


def _markdown(table: Table, caption: str) -> str:
    def plain(text: str) -> str:
        return re.sub(r"[\\`*\[\]<>|$&~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", text)

    rows = [[plain(column) for column in table.columns], ["---"] * len(table.columns)]
    rows += [[f"**{plain(t)}**" if bold else plain(t) for t, bold in row] for row in table.cells()]
    return "\n".join([plain(caption), "", *(f"| {' | '.join(row)} |" for row in rows), ""])


def _latex(table: Table, caption: str) -> str:
    def plain(text: str) -> str:
        return "".join(_LATEX.get(sign, sign) for sign in text)

    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    first = table.rows[0] if table.rows else table.columns
    alignment = "".join("l" if isinstance(cell, str) else "r" for cell in first)
    return "\n".join(
        [
            r"\begin{table}",
            rf"\caption{{{plain(caption)}}}",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\hline",
            line([plain(column) for column in table.columns]),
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
