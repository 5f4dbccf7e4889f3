"""inspection.json: what was read from a result's tables, kept so that its page can be redrawn."""

from pathlib import Path

from lrp_deap.files.saving import write_json
from lrp_deap.files.text import parse_json, read_stored
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import ColumnRead, Inspection, TableRead

INSPECTION, FORMAT = "inspection.json", 1


def write_inspection(inspection: Inspection | None, folder: Path) -> None:
    if inspection is None:
        (folder / INSPECTION).unlink(missing_ok=True)
        return
    tables = [
        table._asdict() | {"columns": [column._asdict() for column in table.columns]}
        for table in inspection.tables
    ]
    write_json(
        folder / INSPECTION, {"format": FORMAT, "tables": tables, "given": sorted(inspection.given)}
    )


def read_inspection(folder: Path) -> Inspection | None:
    if not (path := folder / INSPECTION).is_file():
        return None
    content = parse_json(read_stored(path), str(path))
    try:
        require_known_format(content["format"], FORMAT, str(path))
        tables = (
            TableRead(
                str(table["name"]), str(table["role"]), int(table["rows"] or 0),
                tuple(map(_column, table["columns"])),
            )
            for table in content["tables"]
        )  # fmt: skip
        return Inspection(tuple(tables), frozenset(map(str, content["given"])))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{path}: is damaged ({error}). The result opens without it.") from None


def _column(row: dict) -> ColumnRead:
    header, meaning, unit = (str(row[key]) for key in ("header", "meaning", "unit"))
    return ColumnRead(header, meaning, unit, tuple(map(str, row["values"])), int(row["empty"]))
