"""Many ranks, killed ranks and signals, on one machine."""

import subprocess
from statistics import mean

from judge import Verification
from results import PROGRAM, Json, Solver, read_json

MOST_GROWTH = {4: 1.3, 16: 1.3, 64: 1.6, 256: 1.6}
# The NACA 0012's 449 x 129 grid in 70 layers, which makes 4.1 million points.
SLAB = """
mesh = { generate = "naca0012-family2", level = 5, span = { length = 1.0, cells = 70 } }
flow = { mach = 0.15, reynolds = 6e6 }
"""


def on_ranks(run: Verification, ranks: int, name: str, case: str, settings: Json) -> Json:
    solver = Solver(run.out, ranks)
    folder = solver.solve(f"{name}-on-{ranks}", ["run", case], {"output.fields": "false", **settings})
    summary = read_json(folder / "summary.json")
    run.check(f"{name} on {ranks} ranks: residual", summary["residual"], 0, 1e-10)
    return summary


def ranks(run: Verification) -> None:
    for case in ("naca0012", "onera-m6"):
        alone = on_ranks(run, 1, case, case, {"mesh.level": 4})
        for count, most in MOST_GROWTH.items():
            shared = on_ranks(run, count, case, case, {"mesh.level": 4})
            difference = max(abs(shared[key] - alone[key]) for key in ("cl", "cd", "cm"))
            run.check("  largest difference of the forces", difference, 0, 1e-7)
            growth = shared["linear_iterations"] / alone["linear_iterations"]
            run.check("  linear iterations, as a ratio", growth, 0, most)


def memory(run: Verification) -> None:
    run.out.mkdir(parents=True, exist_ok=True)
    mesh = run.out / "naca0012-3.h5"
    subprocess.run([PROGRAM, "mesh", "generate", "naca0012", "--level", "3", "--out", mesh], check=True)
    sources: dict[str, Json] = {"generated": {"mesh.level": 3}, "read": {"mesh.file": mesh}}
    [alone] = on_ranks(run, 1, "generated", "naca0012", sources["generated"])["peak_memory_bytes"]
    for name, settings in sources.items():
        peaks = on_ranks(run, 8, name, "naca0012", {**settings, "output.fields": "true"})["peak_memory_bytes"]
        run.check("  the largest rank's memory, as a share", max(peaks) / alone, 0, 0.25)


def balance(run: Verification) -> None:
    """No rank does much more than the others, from reading a file to writing the results. It needs 18 GB."""
    run.out.mkdir(parents=True, exist_ok=True)
    case = run.out / "slab.toml"
    case.write_text(SLAB)
    for name in ("slab.lb8.ugrid", "slab.cgns", "slab.h5"):
        subprocess.run([PROGRAM, "mesh", "generate", case, "--out", run.out / name], check=True)
        settings: Json = {"mesh.file": run.out / name, "solver.max_steps": 1, "output.cgns": "true"}
        settings |= {"boundaries.span_start": "symmetry", "boundaries.span_end": "symmetry"}
        summary = read_json(Solver(run.out, 16).solve("balance", ["run", "naca0012"], settings) / "summary.json")
        (run.out / name).unlink()
        busy = [sum(parts) for parts in zip(*summary["busy_seconds"].values(), strict=True)]
        for measure, by_rank in {"peak memory": summary["peak_memory_bytes"], "set-up and output": busy}.items():
            what = f"{name}, {measure} (mean {mean(by_rank):.3g}): the largest rank's over the mean"
            run.check(what, max(by_rank) / mean(by_rank), 1, 1.5)


def kills(run: Verification) -> None:
    run.tests("100 kills", ["--test", "program", "killed_at_random"], EDGEWIND_KILLS="100")


def signals(run: Verification) -> None:
    run.tests("100 signalled runs", ["--test", "program", "signalled_at_random"], EDGEWIND_SIGNALS="100")
