"""The models of transition. The plot needs Matplotlib."""

import sys
from pathlib import Path

import xfoil
from check_airfoils import download
from judge import Verification
from results import ROOT, Json, interpolate, read_columns

# Each section's Reynolds number, and its first and last angle.
POLARS = {"e387": (2e5, -2, 8), "nlf416": (4e6, -4, 8)}
TITLES = {"e387": "Eppler 387, Re 2e5", "nlf416": "NLF(1)-0416, Re 4e6"}
MACH = 0.1


def section(run: Verification, name: str) -> Path:
    """A file of the UIUC collection."""
    folder = run.out.resolve() / "sections"
    return next(path for path in list(folder.rglob("*.dat")) or download(folder) if path.stem == name)


def t3a(run: Verification) -> None:
    """OVERFLOW's and FUN3D's grid-converged friction, as read from TMR's plots."""
    run.run("t3a", "t3a", {})
    wall = read_columns(run.out / "t3a/surface.csv", "x", "cf")
    for reynolds, friction, share in ((5e4, 3.33e-3, 0.015), (2e5, 3.69e-3, 0.05), (5e5, 4.09e-3, 0.015)):
        run.near(f"  cf at Re_x {reynolds:.0e}", interpolate(wall, reynolds / 2e5), friction, share * friction)


def places(point: Json) -> list[float]:
    return [side["transition"] or 1.0 for side in point["transition"]]


def plot(path: Path, polars: dict[str, tuple[list[Json], list[xfoil.Point]]]) -> None:
    import matplotlib.pyplot as plt

    figure, rows = plt.subplots(len(polars), 2, figsize=(9, 7), sharey="row", layout="constrained")
    for (drag, front), (name, (own, peer)) in zip(rows, polars.items(), strict=True):
        lifts, peer_lifts = [point["cl"] for point in own], [point.cl for point in peer]
        drag.plot([1e4 * point.cd for point in peer], peer_lifts, color="grey", label="XFOIL")
        drag.plot([1e4 * point["cd"] for point in own], lifts, "o", label="Edgewind, sa-en")
        for side, (label, mark) in enumerate((("upper side", "^"), ("lower side", "v"))):
            front.plot([point.transition[side] for point in peer], peer_lifts, color="grey")
            front.plot([places(point)[side] for point in own], lifts, mark, color="C0", label=label)
        drag.set(title=TITLES[name], xlabel="drag, in counts", ylabel="lift coefficient")
        front.set(xlabel="transition, as a share of the chord", xlim=(0, 1.02))
        drag.legend()
        front.legend()
    figure.savefig(path, dpi=90)


def buckets(run: Verification) -> None:
    """Beside XFOIL, in attached flow: without a warning, and for transition also without a bubble."""
    if not xfoil.is_installed():
        print("skipped the drag buckets: XFOIL or xvfb-run is missing", file=sys.stderr)
        return
    polars = {}
    for name, (reynolds, first, last) in POLARS.items():
        keys = {"mesh.airfoil": section(run, name), "flow.mach": MACH, "flow.reynolds": reynolds}
        keys |= {"turbulence.model": "sa-en", "sweep.alpha": list(range(first, last + 1))}
        own = run.sweep(f"{name}-bucket", str(ROOT / "examples/transition.toml"), keys)
        peer = xfoil.polar(section(run, name), reynolds, MACH, first, last)
        for point in (point for point in own if point["alpha"] in peer):
            other = peer[point["alpha"]]
            if point["warnings"]:
                print(f"      cd at {point['alpha']} degrees has a warning: {point['cd']:.5f}, beside {other.cd:.5f}")
                continue
            run.near(f"  cd at {point['alpha']} degrees", point["cd"], other.cd, 0.1 * other.cd)
            for side, place, wanted in zip(point["transition"], places(point), other.transition, strict=True):
                if side["laminar_separation"] is None:
                    run.near(f"    {side['side']} transition", place, wanted, 0.05)
        polars[name] = (own, list(peer.values()))
    plot(run.out / "buckets.png", polars)
