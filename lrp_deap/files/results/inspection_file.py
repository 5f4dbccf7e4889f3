"""inspection.json: what was read from a result's tables, kept so that its page can be redrawn."""

from pathlib import Path

from lrp_deap.files.results.page_file import figure_or_none, read_page_file
from lrp_deap.files.results.result_folder import INSPECTION
from lrp_deap.files.saving import write_json
from lrp_deap.model.inspection import ColumnRead, Inspection, LeftOut, TableRead

FORMAT = 1


def write_inspection(inspection: Inspection | None, folder: Path) -> None:
    if inspection is None:
        return
    tables = [
        table._asdict()
        | {key: [own._asdict() for own in getattr(table, key)] for key in ("columns", "left_out")}
        for table in inspection.tables
    ]
    write_json(
        folder / INSPECTION, {"format": FORMAT, "tables": tables, "given": sorted(inspection.given)}
    )


def read_inspection(folder: Path) -> Inspection | None:
    return read_page_file(folder / INSPECTION, FORMAT, _inspection)


def _inspection(content: dict) -> Inspection:
    tables = (
        TableRead(
            str(table["name"]), str(table["role"]), int(table["rows"] or 0),
            tuple(map(_column, table["columns"])), tuple(map(_left_out, table.get("left_out", ()))),
        )
        for table in content["tables"]
    )  # fmt: skip
    return Inspection(tuple(tables), frozenset(map(str, content["given"])))


def _left_out(row: dict) -> LeftOut:
    return LeftOut(str(row["cause"]), int(row["rows"]), figure_or_none(row["share"]))


def _column(row: dict) -> ColumnRead:
    header, meaning, unit = (str(row[key]) for key in ("header", "meaning", "unit"))
    return ColumnRead(header, meaning, unit, tuple(map(str, row["values"])), int(row["empty"]))
