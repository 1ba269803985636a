#!/usr/bin/env python3
"""Draws random cases from a seed, solves each cold with the defaults, and prints a Markdown table of the outcomes.

The real sections come from PyPI's aerosandbox, which is downloaded once into the result folder.
"""

import argparse
import math
import os
import random
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import triangles
from check_airfoils import download
from results import PROGRAM, ROOT, Json, Solver, read_json

MOST_STEPS = 150
LEAST_SHARE, LEAST_SHARE_OF_MODEL = 0.98, 0.95
SA = ("sa-neg", "sa", "sa-noft2")
MODELS = {
    "SA": SA,
    "SA-RC": tuple(f"{name}-rc" for name in SA),
    "SA-QCR2000": tuple(f"{name}-qcr2000" for name in SA),
    "SA-RC-QCR2000": tuple(f"{name}-rc-qcr2000" for name in SA),
    "SST": ("sstm", "sst-2003m", "sst-sust-m", "sst-2003-sust-m"),
}
TRANSITION = "SA-e^N"
CELLS = {"quadrilaterals": 9, "triangles": 9, "hybrid": 9, "hexahedra": 2, "prisms": 1, "tetrahedra": 1}
SPLITS = {"hexahedra": [], "prisms": ["--split", "prisms"], "tetrahedra": ["--split", "simplices"]}
# A hybrid mesh keeps the quadrilaterals that are more stretched than this.
HYBRID_ASPECT = 4.0
# Korn's relation puts a conventional section's drag divergence at M + C_L / 10 + t/c = 0.87. Buffet lies beyond.
KORN = 0.87


@dataclass(frozen=True)
class Section:
    name: str
    thickness: float
    camber: float


@dataclass(frozen=True)
class Case:
    number: int
    section: str
    cells: str
    family: str
    model: str
    flux: str
    mach: float
    alpha: float
    reynolds: float

    def groups(self) -> list[str]:
        speed = "M below 0.6" if self.mach < 0.6 else "M 0.6 to 1" if self.mach < 1 else "M above 1"
        return ["all", self.family, f"`{self.flux}`", self.cells, speed]


def measure(file: Path) -> Section | None:
    """Nothing unless the file is an outline of unit chord, of 6 to 18% thickness and up to 5% camber."""
    try:
        points = [(float(x), float(y)) for x, y in map(str.split, file.read_text().strip().splitlines()[1:])]
    except ValueError:
        return None
    if len(points) < 50 or abs(max(points)[0] - 1) > 0.01 or abs(min(points)[0]) > 0.01:
        return None
    nose = points.index(min(points))
    pairs = [(y, min(points[nose:], key=lambda other: abs(other[0] - x))[1]) for x, y in points[:nose]]
    thickness = max((upper - lower for upper, lower in pairs), default=0.0)
    camber = max((0.5 * (upper + lower) for upper, lower in pairs), default=0.0)
    return Section(str(file), thickness, camber) if 0.06 <= thickness <= 0.18 and camber <= 0.05 else None


def draw_section(chance: random.Random, files: list[Path]) -> Section:
    if chance.random() < 0.5:
        camber, thickness = chance.randint(0, 4), chance.randint(6, 18)
        return Section(
            f"naca{camber}{chance.randint(2, 6) if camber else 0}{thickness:02}", thickness / 100, camber / 100
        )
    while True:
        if section := measure(chance.choice(files)):
            return section


def draw_flow(chance: random.Random, section: Section) -> tuple[float, float]:
    """A Mach number and an angle below the stall and the buffet, by thin-airfoil theory and Korn's relation."""
    regime = chance.random()
    if regime < 0.25:
        return chance.uniform(1.1, 3), chance.uniform(-5, 5)
    if regime < 0.55:
        lift = chance.uniform(0, 0.6)
        mach = KORN - lift / 10 - section.thickness - 2 * max(section.camber - 0.02, 0) - chance.uniform(-0.01, 0.05)
        return mach, math.degrees(lift * math.sqrt(1 - mach**2) / (2 * math.pi) - 2 * section.camber)
    mach = chance.uniform(0.05, 0.6)
    return mach, chance.uniform(-0.4, 1) * min(10, 70 * section.thickness) * min(1, 1.5 - 1.8 * mach)


def draw(seed: int, number: int, files: list[Path]) -> Case:
    chance = random.Random(f"{seed} {number}")
    [cells] = chance.choices(list(CELLS), list(CELLS.values()))
    family = chance.choice(list(MODELS))
    model, flux = chance.choice(MODELS[family]), chance.choice(["matrix", "roe"])
    if cells == "hexahedra":
        name, mach, alpha = "onera-m6", chance.uniform(0.2, 0.85), chance.uniform(0, 3.5)
        reynolds = 10 ** chance.uniform(6, math.log10(1.2e7))
    elif cells in SPLITS:
        name, mach, alpha = "bump3d", chance.uniform(0.05, 0.6), 0
        reynolds = 10 ** chance.uniform(5, math.log10(5e6))
    else:
        section = draw_section(chance, files)
        name, (mach, alpha) = section.name, draw_flow(chance, section)
        reynolds = 10 ** chance.uniform(5, math.log10(5e7))
    return Case(number, name, cells, family, model, flux, round(mach, 3), round(alpha, 2), float(f"{reynolds:.3g}"))


def draw_transition(seed: int, number: int, files: list[Path]) -> Case:
    """A section in subsonic flow below its stall, on its own grid or on a mesh from its outline."""
    chance = random.Random(f"transition {seed} {number}")
    section, cells = draw_section(chance, files), chance.choice(["quadrilaterals", "outline"])
    mach, alpha = chance.uniform(0.05, 0.4), chance.uniform(-0.3, 1) * min(7, 55 * section.thickness)
    reynolds = float(f"{10 ** chance.uniform(math.log10(2e5), 7):.3g}")
    return Case(number, section.name, cells, TRANSITION, "sa-en", "matrix", round(mach, 3), round(alpha, 2), reynolds)


def make_mesh(case: Case, folder: Path) -> Path:
    """Level 6 of an airfoil's family, or level 5 of a 3D one."""

    def tool(*arguments: object) -> None:
        subprocess.run([PROGRAM, "mesh", *map(str, arguments)], check=True, capture_output=True)

    suffix = "h5" if case.cells in SPLITS else "su2"
    mesh, whole = folder / f"{case.number}.{suffix}", folder / f"{case.number}-whole.{suffix}"
    if mesh.exists():
        return mesh
    if case.cells in SPLITS:
        tool("generate", case.section, "--level", 5, "--out", whole)
        tool("convert", whole, mesh, *SPLITS[case.cells])
    else:
        tool("generate", case.section, "--level", 6, "--reynolds", case.reynolds, "--out", whole)
        most_aspect = {"quadrilaterals": 0, "hybrid": HYBRID_ASPECT, "triangles": math.inf}[case.cells]
        triangles.cut(whole, mesh, case.number, most_aspect)
    whole.unlink()
    return mesh


def solve(case: Case, folder: Path, extra: Json) -> Json:
    keys: Json = {
        "flow.mach": case.mach,
        "flow.alpha": case.alpha,
        "flow.reynolds": case.reynolds,
        "turbulence.model": case.model,
        "scheme.flux": case.flux,
        "solver.max_steps": MOST_STEPS,
        "output.fields": "false",
    }
    if case.cells == "outline":
        base, keys = (
            str(ROOT / "examples/outline.toml"),
            keys | {"geometry.outlines": f'["{case.section}"]', "mesh.level": 6},
        )
    elif case.family == TRANSITION:
        base, keys = str(ROOT / "examples/transition.toml"), keys | {"mesh.airfoil": case.section, "mesh.level": 6}
    else:
        base, keys = case.section if case.cells in SPLITS else "naca0012", keys | {"mesh.file": make_mesh(case, folder)}
    (folder / f"{case.number}.log").unlink(missing_ok=True)
    path = Solver(folder).solve(str(case.number), ["run", base], keys | extra) / "summary.json"
    summary = read_json(path) if path.exists() else {"status": "failed", "steps": 0, "linear_iterations": 0}
    if summary["status"] != "converged":
        what = f"{Path(case.section).stem}, {case.cells}, {case.model}, {case.flux}"
        flow = f"M {case.mach}, {case.alpha} degrees, Re {case.reynolds:.3g}"
        ending = f"{summary['status']} at {summary.get('residual') or math.nan:.0e}"
        print(f"{case.number}: {what}, {flow}: {ending}", file=sys.stderr, flush=True)
    return summary


def tabulate(outcomes: list[tuple[Case, Json]], least_share: float) -> bool:
    """Prints the table, and says whether enough cases have converged."""
    print("| cases | drawn | converged | median steps | median linear iterations |\n" + "| --- " * 5 + "|")
    is_enough = True
    for group in ["all", *MODELS, "`matrix`", "`roe`", *CELLS, "outline", "M below 0.6", "M 0.6 to 1", "M above 1"]:
        if not (runs := [summary for case, summary in outcomes if group in case.groups()]):
            continue
        good = sum(summary["status"] == "converged" for summary in runs)
        steps, iterations = (statistics.median(run[key] for run in runs) for key in ("steps", "linear_iterations"))
        print(f"| {group} | {len(runs)} | {good} ({100 * good / len(runs):.0f}%) | {steps:.0f} | {iterations:.0f} |")
        least = least_share if group == "all" else LEAST_SHARE_OF_MODEL if group in MODELS else 0
        is_enough &= good >= least * len(runs)
    return is_enough


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, help="the cases to run, in place of the first COUNT")
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--transition", action="store_true", help="draws cases of the model sa-en")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--out", type=Path, default=Path("results/cold-starts"))
    arguments = parser.parse_args()
    sections, folder = arguments.out.resolve() / "sections", arguments.out.resolve() / f"seed-{arguments.seed}"
    files = sorted(sections.rglob("*.dat")) or sorted(download(sections))
    folder.mkdir(exist_ok=True)
    drawn, least_share = (draw_transition, LEAST_SHARE_OF_MODEL) if arguments.transition else (draw, LEAST_SHARE)
    cases = [drawn(arguments.seed, number, files) for number in arguments.numbers or range(1, arguments.count + 1)]
    extra = dict(setting.split("=", 1) for setting in arguments.set)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        summaries = list(pool.map(lambda case: solve(case, folder, extra), cases))
    return 0 if tabulate(list(zip(cases, summaries, strict=True)), least_share) else 1


if __name__ == "__main__":
    sys.exit(main())
