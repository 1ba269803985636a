"""Wall functions, k-kL and the coupled boundary layer."""

import subprocess
from itertools import pairwise
from pathlib import Path

import rectangles
from judge import Verification
from results import PROGRAM, ROOT, Json, public_grid, read_columns
from verify_transition import section

FUNCTION = '{type="wall",function=true}'
# The height at which y+ is one in the middle of `flat-plate`.
WALL_UNIT = 5.45e-6
COUPLED = {"flow.equations": "euler", "flow.boundary_layer": "true"}
# The built-in `onera-m6` from TMR's STEP file, at three of its stations.
M6 = """
[geometry]
surface = "{wing}"
scale = 0.00123382
[mesh]
level = 6
[flow]
mach = 0.84
alpha = 3.06
reynolds = 11704425
[reference]
area = 1.15315084
length = 0.80167296
[output]
stations = [0.6494479, 0.9594117, 1.3284162]
"""


def wall_functions(run: Verification) -> None:
    """Against the resolved wall. SST's drag there is first-order in the first height, so that is very small."""
    for model in ("sa-neg", "sst-2003m"):
        keys: Json = {"turbulence.model": model, "turbulence.advection_order": 2}
        mesh = rectangles.plate(run.out / "plate.su2", 0.02 * WALL_UNIT, 0.02)
        resolved = run.run(f"plate-{model}", "flat-plate", {**keys, "mesh.file": mesh})["cd"]
        for height in (1, 2, 5, 10, 20, 30, 60, 100, 200):
            rectangles.plate(mesh, height * WALL_UNIT, 0.02)
            own = run.run(
                f"plate-{model}-{height}", "flat-plate", {**keys, "mesh.file": mesh, "boundaries.wall": FUNCTION}
            )
            run.near(f"  cd at y+ {height}, as a ratio", own["cd"] / resolved, 1, 0.03)
        drags = []
        # A grid for a Reynolds number of 1000 has first cells of y+ 30 at 6e6.
        for name, reynolds, wall in (("resolved", 6e6, '"wall"'), ("function", 1e3, FUNCTION)):
            generate = ["mesh", "generate", "naca0012", "--level", "5", "--reynolds", str(reynolds), "--out", str(mesh)]
            subprocess.run([PROGRAM, *generate], check=True, capture_output=True)
            flow = {"mesh.file": mesh, "flow.alpha": 0, "boundaries.airfoil": wall}
            drags.append(run.run(f"airfoil-{model}-{name}", "naca0012", keys | flow)["cd"])
        heights = sorted(
            y for x, y in read_columns(run.out / f"airfoil-{model}-function/surface.csv", "x", "yplus") if 0.1 < x < 0.9
        )
        run.check("  median y+", heights[len(heights) // 2], 25, 40)
        run.near("  cd, as a ratio", drags[1] / drags[0], 1, 0.04)


def k_kl(run: Verification) -> None:
    """CFL3D has 0.0035965 and FUN3D 0.0035855 on the bump's 705 x 321 grid, from TMR."""
    summary = run.run("bump-k-kl", "bump", {"mesh.level": 2, "turbulence.model": "k-kl-meah2015"})
    run.check("  cd", summary["cd"], 0.99 * 0.0035965, 1.01 * 0.0035855)


def shock(points: list[list[float]]) -> float:
    """The middle of the steepest rise of pressure over 4% of the chord. The points are shares of the chord and cp."""
    ordered = sorted(points)
    rises = [((a[0] + b[0]) / 2, (b[1] - a[1]) / max(b[0] - a[0], 1e-9), b[0] - a[0]) for a, b in pairwise(ordered)]
    rises = [rise for rise in rises if 0.15 < rise[0] < 0.85]
    centre = max(rises, key=lambda own: sum(slope * step for x, slope, step in rises if abs(x - own[0]) < 0.02))[0]
    near = [(x, max(slope, 0) ** 2 * step) for x, slope, step in rises if abs(x - centre) < 0.05]
    return sum(x * weight for x, weight in near) / sum(weight for _, weight in near)


def shocks(folder: Path) -> list[float]:
    """On the upper side, of a section or at each of a wing's stations."""
    if not (folder / "sections.csv").exists():
        return [shock([[x, cp] for x, y, cp in read_columns(folder / "surface.csv", "x", "y", "cp") if y > 0.01])]
    rows = read_columns(folder / "sections.csv", "station", "z", "x_over_c", "cp")
    return [shock([row[2:] for row in rows if row[0] == at and row[1] > 0]) for at in sorted({row[0] for row in rows})]


def coupled(run: Verification) -> None:
    """Against RANS from the same geometry, on the same level of its meshes."""
    rae = {"geometry.outlines": f'["{section(run, "rae2822")}"]', "flow.mach": 0.729, "flow.alpha": 2.31}
    cases: dict[str, tuple[str, Json]] = {
        "rae2822": (str(ROOT / "examples/outline.toml"), {**rae, "flow.reynolds": 6.5e6})
    }
    if wing := public_grid("../geometry/onera-m6/AileM6_with_sharp_TE.stp"):
        (run.out / "m6.toml").write_text(M6.format(wing=wing))
        cases["m6"] = (str(run.out / "m6.toml"), {})
    for name, (case, keys) in cases.items():
        rans, own = run.run(f"{name}-rans", case, keys), run.run(f"{name}-coupled", case, keys | COUPLED)
        run.near("  cl, as a ratio", own["cl"] / rans["cl"], 1, 0.05)
        for place, wanted in zip(shocks(run.out / f"{name}-coupled"), shocks(run.out / f"{name}-rans"), strict=True):
            run.near("  the shock", place, wanted, 0.03)
        run.check("  time, as a ratio", own["seconds"]["total"] / rans["seconds"]["total"], 0, 1 / 3)
