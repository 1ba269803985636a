#!/usr/bin/env python3
"""Times cold runs of a fixed set of cases, and prints medians as Markdown tables.

Forces have settled when C_D stays within 1e-6, and C_L within 1e-5, of their final values. The public meshes are found
through EDGEWIND_GRIDS.
"""

import argparse
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import su2
from results import PROGRAM, Json, Solver, public_grid, read_columns, read_json

Figures = dict[str, float]

PUBLIC: dict[str, tuple[str, Json, Json]] = {
    "naca0012-449": ("derived/n0012_449-129r.su2", {}, su2.NACA_0012),
    "naca0012-225": ("su2/n0012_225-65.su2", {}, su2.NACA_0012),
    "rae2822": (
        "su2/mesh_RAE2822_turb.su2",
        {"flow.mach": 0.729, "flow.alpha": 2.31, "flow.reynolds": 6.5e6, "flow.temperature": 288.15},
        su2.RAE_2822,
    ),
    "euler": (
        "su2/mesh_NACA0012_inv.su2",
        {"flow.equations": "euler", "flow.mach": 0.8, "flow.alpha": 1.25},
        su2.EULER,
    ),
}


def settled(rows: list[list[float]]) -> float:
    """The time of the first row of (seconds, C_L, C_D) from which the forces stay settled."""
    _, final_cl, final_cd = rows[-1]
    first = len(rows) - 1
    while first > 0 and abs(rows[first - 1][1] - final_cl) <= 1e-5 and abs(rows[first - 1][2] - final_cd) <= 1e-6:
        first -= 1
    return rows[first][0]


def measure(solver: Solver, case: str, settings: Json) -> Figures:
    start = time.perf_counter()
    folder = solver.solve("edgewind", ["run", case], settings)
    whole = time.perf_counter() - start
    summary = read_json(folder / "summary.json")
    if summary["status"] != "converged":
        raise SystemExit(f"{case} with {settings} is {summary['status']}")
    seconds, points = summary["seconds"], summary["vertices"]
    shares = {"set-up": seconds["setup"], **seconds["phases"], "output": whole - seconds["setup"] - seconds["solve"]}
    return {
        "settled (s)": settled(read_columns(folder / "history.csv", "seconds", "cl", "cd")),
        "1e-10 (s)": whole,
        "µs a point": 1e6 * whole / points,
        "linear iterations": summary["linear_iterations"],
        "work in residuals": summary["work_units"],
        "bytes a point": sum(summary["peak_memory_bytes"]) / points,
        **{f"{phase} (%)": 100 * spent / whole for phase, spent in shares.items()},
    }


def medians(runs: list[Figures]) -> Figures:
    return {key: median(run[key] for run in runs) for key in runs[0]}


def print_table(columns: dict[str, Figures]) -> None:
    def cell(value: float | None) -> str:
        return "" if value is None else f"{value:.0f}" if value >= 100 else f"{value:.3g}"

    print("| | " + " | ".join(columns) + " |\n" + "| --- " * (len(columns) + 1) + "|")
    for key in dict.fromkeys(key for figures in columns.values() for key in figures):
        print(f"| {key} | " + " | ".join(cell(figures.get(key)) for figures in columns.values()) + " |")
    print(flush=True)


class Benchmark:
    def __init__(self, arguments: argparse.Namespace, scratch: Path) -> None:
        self.arguments, self.scratch, self.one_core = arguments, scratch, Solver(scratch)

    def turns(self) -> Iterable[int]:
        return range(self.arguments.repeats)

    def meshes(self) -> Iterator[tuple[str, str, Path, Json, Json]]:
        for name, (file, settings, options) in PUBLIC.items():
            if name in self.arguments.cases and (mesh := public_grid(file)):
                yield name, "naca0012", mesh, settings, options
        if "onera-m6" in self.arguments.cases:
            mesh = self.scratch / "onera-m6.su2"
            subprocess.run([PROGRAM, "mesh", "generate", "onera-m6", "--level", "4", "--out", mesh], check=True)
            types = {"boundaries.wing": "wall", "boundaries.farfield": "farfield", "boundaries.symmetry": "symmetry"}
            yield "onera-m6", "onera-m6", mesh, types, su2.ONERA_M6

    def beside_earlier(self, case: str, settings: Json) -> Figures:
        ours = measure(self.one_core, case, settings)
        if self.arguments.earlier:
            earlier = measure(Solver(self.scratch, program=self.arguments.earlier), case, settings)
            ours |= {f"earlier build, ratio of {key}": earlier[key] / ours[key] for key in ("settled (s)", "1e-10 (s)")}
        return ours

    def beside_su2(self, ours: Figures, mesh: Path, options: Json) -> Figures:
        rows, is_finished = su2.solve(self.arguments.su2, mesh, options, self.scratch / "su2", self.arguments.limit)
        # A run that was cut off has at best settled on its last values.
        note, whole = "" if is_finished else ", at least", rows[-1][0]
        return {
            f"SU2 settled (s){note}": settled(rows),
            f"SU2 ten orders (s){note}": whole,
            f"ratio, settled{note}": settled(rows) / ours["settled (s)"],
            f"ratio, converged{note}": whole / ours["1e-10 (s)"],
        }

    def cases(self) -> None:
        columns = {}
        for name, case, mesh, settings, options in self.meshes():
            runs = [self.beside_earlier(case, {**settings, "mesh.file": mesh}) for _ in self.turns()]
            columns[name] = medians(runs)
            if self.arguments.su2:
                columns[name] |= self.beside_su2(columns[name], mesh, options)
        print_table(columns)

    def cores(self) -> None:
        """Two separate jobs at once show the most that the machine's second core can give."""
        solvers = {
            "one core": self.one_core,
            "two ranks": Solver(self.scratch, 2),
            "two threads": Solver(self.scratch, 1, 2),
        }

        def solve(solver: Solver) -> Figures:
            return measure(solver, "naca0012", {"mesh.level": 4})

        turns = []
        for _ in self.turns():
            turn = {name: solve(solver) for name, solver in solvers.items()}
            with ThreadPoolExecutor(2) as pool:
                turn["two jobs"] = medians(list(pool.map(solve, [Solver(self.scratch / name) for name in "ab"])))
            for figures in turn.values():
                figures["speed-up"] = turn["one core"]["1e-10 (s)"] / figures["1e-10 (s)"]
            turn["two jobs"]["speed-up"] *= 2
            turns.append(turn)
        print_table({name: medians([turn[name] for turn in turns]) for name in turns[0]})

    def sizes(self) -> None:
        """The levels finer than 4 run once."""
        columns = {}
        for level in (5, 4, 3, 2):
            turns = self.turns() if level >= 4 else range(1)
            columns[f"level {level}"] = medians(
                [measure(self.one_core, "naca0012", {"mesh.level": level}) for _ in turns]
            )
        print_table(columns)

    def study(self) -> None:
        start = time.perf_counter()
        folder = Solver(self.scratch, 2).solve("study", ["study", "naca0012", "--levels", "7..3"], {})
        whole, levels = time.perf_counter() - start, read_json(folder / "study.json")["levels"]
        converged = sum(level["status"] == "converged" for level in levels)
        print_table({"study of levels 7 to 3, two ranks": {"seconds": whole, "levels converged": converged}})

    def polar(self) -> None:
        """Fifteen angles of the RAE 2822, to the residual's tolerance and to one of the coefficients."""
        if not (mesh := public_grid(PUBLIC["rae2822"][0])):
            return
        keys = PUBLIC["rae2822"][1] | {"mesh.file": mesh, "sweep.alpha": [k / 4 - 1 for k in range(15)]}
        columns: dict[str, Figures] = {}
        drags: list[float] = []
        for name, tolerance in {"1e-10": {}, "coefficients to 1e-6": {"solver.coefficient_tolerance": 1e-6}}.items():
            start = time.perf_counter()
            folder = self.one_core.solve("polar", ["sweep", "naca0012"], keys | tolerance)
            whole, points = time.perf_counter() - start, read_json(folder / "sweep.json")["points"]
            drags = drags or [point["cd"] for point in points]
            columns[name] = {
                "seconds": whole,
                "linear iterations": sum(point["linear_iterations"] for point in points),
                "largest change of a drag": max(abs(point["cd"] - cd) for point, cd in zip(points, drags, strict=True)),
            }
        print_table(columns)

    def kernels(self) -> None:
        for case, level in (("naca0012", 3), ("onera-m6", 4)):
            subprocess.run(
                [PROGRAM, "bench", case, "--set", f"mesh.level={level}"], stderr=subprocess.DEVNULL, check=True
            )


PARTS: dict[str, Callable[[Benchmark], None]] = {
    part.__name__: part
    for part in (Benchmark.cases, Benchmark.kernels, Benchmark.cores, Benchmark.study, Benchmark.polar, Benchmark.sizes)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = [*PUBLIC, "onera-m6"]
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all by default")
    parser.add_argument("--cases", nargs="+", choices=names, default=names)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--su2", type=Path, metavar="PROGRAM", help="SU2_CFD, to run once beside each case")
    parser.add_argument("--earlier", type=Path, metavar="PROGRAM", help="another Edgewind, to run in turns with this")
    parser.add_argument("--limit", type=float, default=600, metavar="SECONDS", help="for each run of SU2")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        for part in arguments.parts or PARTS:
            PARTS[part](Benchmark(arguments, Path(scratch)))


if __name__ == "__main__":
    main()
