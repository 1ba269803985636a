"""Runs Edgewind and reads its result folders, for the other scripts."""

import csv
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("EDGEWIND", ROOT / "target/release/edgewind"))

# Lets Open MPI start more ranks than there are cores, and as root.
CROWDING = ("OMPI_MCA_rmaps_base_oversubscribe", "OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM")
LAUNCH = {**dict.fromkeys(CROWDING, "1"), "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}

Json = dict[str, Any]


def public_grid(name: str) -> Path | None:
    """A file in the folder that EDGEWIND_GRIDS names."""
    if folder := os.environ.get("EDGEWIND_GRIDS"):
        return Path(folder).resolve() / name
    print(f"skipped {name}: EDGEWIND_GRIDS is not set", file=sys.stderr)
    return None


def read_json(path: Path) -> Json:
    content: Json = json.loads(path.read_text())
    return content


def read_columns(path: Path, *names: str) -> list[list[float]]:
    """Each row of a CSV file, as the numbers in the named columns."""
    with path.open(newline="") as file:
        return [[float(row[name]) for name in names] for row in csv.DictReader(file)]


def interpolate(rows: list[list[float]], x: float) -> float:
    """Linearly, in rows of x and a value that are sorted by x."""
    (x0, before), (x1, after) = next(pair for pair in pairwise(rows) if pair[1][0] >= x)
    return before + (after - before) * (x - x0) / (x1 - x0)


@dataclass
class Solver:
    """Solves into subfolders of `out`, with a log beside each."""

    out: Path
    ranks: int = 1
    threads: int = 1
    program: Path = PROGRAM

    def solve(self, name: str, arguments: list[str], settings: Json) -> Path:
        folder = self.out / name
        command = [str(self.program), *arguments, "--threads", str(self.threads), "--out", str(folder)]
        for key, value in settings.items():
            command += ["--set", f"{key}={value}"]
        if self.ranks > 1:
            command = ["mpirun", "-n", str(self.ranks), *command]
        folder.parent.mkdir(parents=True, exist_ok=True)
        # A program that fails early leaves the folder alone, and an earlier result must not pass for its own.
        for result in ("summary.json", "study.json", "sweep.json"):
            (folder / result).unlink(missing_ok=True)
        with (self.out / f"{name}.log").open("a") as log:
            subprocess.run(command, stdout=log, stderr=log, env={**LAUNCH, **os.environ}, check=False)
        return folder


def read_zones(path: Path) -> dict[str, list[list[float]]]:
    """The rows of each zone of a Tecplot table, by the zone's heading."""
    zones: dict[str, list[list[float]]] = {}
    rows: list[list[float]] = []
    for line in path.read_text().splitlines():
        if line.upper().startswith("ZONE"):
            rows = zones.setdefault(line, [])
        elif zones and line.strip():
            rows.append([float(word) for word in line.split()])
    return zones
