"""Small tables, as which a notebook shows scenarios and results."""

from collections.abc import Sequence
from html import escape
from typing import Any

SHOWN_AT_EACH_END = 4  # rows


def html_table(caption: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    if len(rows) > 2 * SHOWN_AT_EACH_END + 1:
        rows = [*rows[:SHOWN_AT_EACH_END], ["…"] * len(header), *rows[-SHOWN_AT_EACH_END:]]
    lines = [_line("th", header), *(_line("td", row) for row in rows)]
    # Jupyter would take text between two dollar signs for a formula.
    start = f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(caption)}</caption>'
    return f"{start}{''.join(lines)}</table>"


def _line(tag: str, cells: Sequence[Any]) -> str:
    texts = (f"{cell:,.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    return f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in texts)}</tr>"
