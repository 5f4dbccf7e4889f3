"""Lays out DATA from clones of the public repositories: python -m benchmarks.lay_out CLONES DATA

Files are found by name, anywhere under CLONES, since those repositories move their folders.
"""

import argparse
import csv
import shutil
import sys
from collections import defaultdict
from pathlib import Path

from benchmarks.instances import all_records
from lrp_deap.files.saving import write_text

# The suffixes that each set's files may have, the preferred first.
SUFFIXES = {
    "schneider": (".json",),
    "periodic": ("",),
    "windows": (".txt", ".vrp"),
    "co2": (".csv",),
}
SUFFIXES |= dict.fromkeys(("prins", "barreto", "tuzun"), (".dat",))
SUFFIXES |= dict.fromkeys(("vrplib", "fleets"), (".vrp",))
# Two sets have the same names, so ours have a prefix, which stands for the folder.
FOLDERS = {"MD-": "mdvrptw", "SD-": "sdvrptw", "FSM_": "instance data", "HVRP_": "instance data"}
FOLDERS |= {"PVRP-": "pvrp", "MDPVRP-": "mdpvrp"}
SOLOMONS = ("r101", "c101", "c201", "rc101")  # that --solomon cuts scenarios from


class Clones:
    def __init__(self, folder: Path) -> None:
        self._by_name: dict[str, list[Path]] = defaultdict(list)
        for path in sorted(folder.rglob("*")):
            self._by_name[path.name.lower()].append(path)

    def find(self, name: str, suffixes: tuple[str, ...]) -> Path | None:
        prefix = next((prefix for prefix in FOLDERS if name.startswith(prefix)), "")
        for suffix in suffixes:
            for path in self._by_name[(name.removeprefix(prefix) + suffix).lower()]:
                if not prefix or FOLDERS[prefix] in map(str.lower, path.parts):
                    return path
        return None


def lay_out(clones: Clones, data: Path) -> list[str]:
    """Returns the names of the instances that were not found."""
    wanted = [(row["set"], row["name"]) for row in all_records()]
    missing = []
    for kind, name in (*wanted, *(("solomon", name) for name in SOLOMONS)):
        if (source := clones.find(name, SUFFIXES.get(kind, (".txt",)))) is None:
            missing.append(name)
        elif kind == "co2":
            write_text(data / kind / f"{name}.toml", milk_run(source, name.startswith("HVRP")))
        else:
            (data / kind).mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, data / kind / f"{name}{source.suffix.lower() or '.txt'}")
    return missing


def milk_run(path: Path, counted: bool) -> str:
    """An instance of milk collection as TOML. Driven backwards as deliveries, it emits the same."""
    text = path.read_text(encoding="utf-8-sig")
    rows = [row for row in csv.reader(text.replace(";", ",").splitlines()) if any(row)]
    header = next(index for index, row in enumerate(rows) if row[0] == "Node")
    vehicles = [
        f'id = "{name}", capacity = {load}, fuel_full = {full}, fuel_empty = {empty}'
        + f", count = {count}" * counted
        for name, load, count, full, empty in (row[:5] for row in rows[1:header])
        if int(count) or not counted
    ]
    sites = [(f'id = "{row[0]}", x = {row[1]}, y = {row[2]}', row[3]) for row in rows[header + 1 :]]
    tables = {
        "vehicles": vehicles,
        "depots": [sites[0][0]],
        "customers": [f"{site}, demand = {demand}" for site, demand in sites[1:]],
    }
    lines = ["format = 2", "vehicle.co2_per_litre = 1"]
    for name, own in tables.items():
        lines += [f"{name} = [", *(f"  {{ {row} }}," for row in own), "]"]
    return "\n".join([*lines, ""])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.lay_out", description=__doc__)
    parser.add_argument("clones", type=Path, help="a folder that holds the clones")
    parser.add_argument("data", type=Path, help="the folder to fill")
    arguments = parser.parse_args()
    missing = lay_out(Clones(arguments.clones), arguments.data)
    wanted = len(all_records()) + len(SOLOMONS)
    print(f"{wanted - len(missing)} of {wanted} instances are in {arguments.data}.")
    if missing:
        print(f"Not found, so left out of the tables: {', '.join(missing)}", file=sys.stderr)
    sys.exit(len(missing) == wanted)


if __name__ == "__main__":
    main()
