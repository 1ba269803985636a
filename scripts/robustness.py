#!/usr/bin/env python3
"""Runs the cold starts of robustness.csv with both main fluxes, and prints a Markdown table.

The public meshes are found through EDGEWIND_GRIDS. Without it their rows are skipped.
"""

import argparse
import csv
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from results import ROOT, Json, Solver, read_json

FLUXES = ("matrix", "roe")
WANTED_SHARE = 0.97
WING = "[mesh]\n[flow]\ntemperature = 220\n[reference]\narea = 45.5\nlength = 3.25\nup = 'y'\n"

Row = dict[str, str]


def is_public(row: Row) -> bool:
    return "/" in row["mesh"] and not row["mesh"].startswith("examples/")


def settings(row: Row) -> Json:
    keys: Json = {f"flow.{key}": row[key] for key in ("equations", "mach", "alpha", "reynolds") if row[key]}
    if is_public(row):
        return {**keys, "mesh.file": Path(os.environ["EDGEWIND_GRIDS"]) / row["mesh"]}
    if row["mesh"]:
        section = ROOT / row["mesh"] if "/" in row["mesh"] else row["mesh"]
        keys |= {"mesh.generate": "airfoil", "mesh.airfoil": section}
    return {**keys, "mesh.level": row["level"]}


def cell(summary: Json) -> str:
    if "steps" not in summary:
        return "**failed**"
    counts = f"{summary['steps']} / {summary['linear_iterations']}"
    if summary["status"] == "converged":
        return counts
    return f"**{summary['status']}** at {summary['residual']:.0e}, {counts}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, help="the rows to run, from 1; all by default")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--out", type=Path, default=Path("results/robustness"))
    arguments = parser.parse_args()
    with (ROOT / "scripts/robustness.csv").open(newline="") as file:
        rows = dict(enumerate(csv.DictReader(file), 1))
    numbers = arguments.rows or list(rows)
    if not os.environ.get("EDGEWIND_GRIDS"):
        print("skipped the public meshes: EDGEWIND_GRIDS is not set", file=sys.stderr)
        numbers = [number for number in numbers if not is_public(rows[number])]
    arguments.out.mkdir(parents=True, exist_ok=True)
    (arguments.out / "wing.toml").write_text(WING)
    common = {"output.fields": "false", **dict(setting.split("=", 1) for setting in arguments.set)}

    def solve(number: int, flux: str) -> Json:
        row, name = rows[number], f"{number}-{flux}"
        case = str(arguments.out / "wing.toml") if row["case"] == "wing" else row["case"]
        path = arguments.out / name / "summary.json"
        path.unlink(missing_ok=True)
        Solver(arguments.out).solve(name, ["run", case], {**settings(row), "scheme.flux": flux, **common})
        return read_json(path) if path.exists() else {"status": "failed"}

    print("| | mesh | equations | M | α | Re | " + " | ".join(FLUXES) + " |\n" + "| --- " * 8 + "|")
    converged = iterations = 0
    with ThreadPoolExecutor(arguments.jobs) as pool:
        runs = {number: [pool.submit(solve, number, flux) for flux in FLUXES] for number in numbers}
        for number, pending in runs.items():
            row, summaries = rows[number], [run.result() for run in pending]
            good = [summary for summary in summaries if summary["status"] == "converged"]
            converged += len(good)
            iterations += sum(summary["linear_iterations"] for summary in good)
            flow = [row[key] for key in ("equations", "mach", "alpha", "reynolds")]
            cells = [str(number), Path(row["mesh"] or row["case"]).name, *flow, *map(cell, summaries)]
            print("| " + " | ".join(cells) + " |", flush=True)
    total = len(numbers) * len(FLUXES)
    print(f"\n{converged} of {total} converged, in {iterations} linear iterations.")
    return 0 if converged >= WANTED_SHARE * total else 1


if __name__ == "__main__":
    sys.exit(main())
