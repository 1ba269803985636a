#!/usr/bin/env python3
"""Reruns the verification set of the docs, and judges each result.

A study's levels that have converged in the output folder are not solved again.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import verify_cluster as cluster
import verify_design as design
import verify_eddies as eddies
import verify_grids as grids
import verify_models as models
import verify_transition as transition
from judge import Verification

PARTS: dict[str, Callable[[Verification], None]] = {
    part.__name__.replace("_", "-"): part
    for part in (
        *(grids.naca0012, grids.euler, grids.laminar, grids.channels, grids.bump3d, grids.examples),
        *(grids.onera_m6, grids.manufactured, grids.naca0012_fine),
        *(design.polar, design.fixed_lift, design.drag_rise, design.models, design.unsteady),
        *(transition.t3a, transition.buckets, models.wall_functions, models.k_kl, models.coupled),
        *(eddies.shield, eddies.decay),
        *(cluster.ranks, cluster.memory, cluster.balance, cluster.kills, cluster.signals),
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all by default")
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--out", type=Path, default=Path("results/verification"))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    run = Verification(arguments.out, arguments.ranks)
    for part in arguments.parts or PARTS:
        PARTS[part](run)
    print(f"{run.failures} checks failed")
    return 1 if run.failures else 0


if __name__ == "__main__":
    sys.exit(main())
