"""Times SU2 on the benchmark's cases.

The settings are the fastest that a short search found for SU2 8.1.0, starting from those of its own test cases.
Its multigrid and its Newton-Krylov solver were slower.
"""

import csv
import subprocess
import time
from pathlib import Path

from results import Json

# In mixed precision, the density's residual may level out just short of ten orders.
ORDERS = 9.9

COMMON: Json = {
    "REF_AREA": 1,
    "NUM_METHOD_GRAD": "WEIGHTED_LEAST_SQUARES",
    "TIME_DISCRE_FLOW": "EULER_IMPLICIT",
    "LINEAR_SOLVER": "FGMRES",
    "LINEAR_SOLVER_PREC": "ILU",
    "LINEAR_SOLVER_ERROR": 0.1,
    "LINEAR_SOLVER_ITER": 10,
    "CFL_ADAPT": "YES",
    "ITER": 20000,
    "CONV_FIELD": "RMS_DENSITY",
    "CONV_RESIDUAL_MINVAL": -99,
    "OUTPUT_FILES": "(RESTART)",
    "OUTPUT_WRT_FREQ": 100000,
    "HISTORY_OUTPUT": "(ITER, RMS_RES, AERO_COEFF)",
}
SA: Json = {"SOLVER": "RANS", "KIND_TURB_MODEL": "SA", "CONV_NUM_METHOD_TURB": "SCALAR_UPWIND", "MUSCL_TURB": "NO"}
JST: Json = {"CONV_NUM_METHOD_FLOW": "JST", "JST_SENSOR_COEFF": "(0.5, 0.02)", "CFL_NUMBER": 10}
ROE: Json = {
    "CONV_NUM_METHOD_FLOW": "ROE",
    "USE_VECTORIZATION": "YES",
    "MUSCL_FLOW": "YES",
    "SLOPE_LIMITER_FLOW": "NONE",
    "NUM_METHOD_GRAD_RECON": "LEAST_SQUARES",
}


def flow(mach: float, alpha: float, temperature: float, body: str, far: str) -> Json:
    stream = {"MACH_NUMBER": mach, "AOA": alpha, "FREESTREAM_TEMPERATURE": temperature}
    return {**COMMON, **stream, "MARKER_MONITORING": f"({body})", "MARKER_FAR": f"({far})"}


def turbulent(reynolds: float, body: str) -> Json:
    return {**SA, "REYNOLDS_NUMBER": reynolds, "MARKER_HEATFLUX": f"({body}, 0)"}


NACA_0012: Json = {
    **flow(0.15, 10, 300, "airfoil", "farfield"),
    **turbulent(6e6, "airfoil"),
    **ROE,
    "CFL_NUMBER": 20,
    "CFL_ADAPT_PARAM": "(0.5, 1.3, 20, 1e4, 0.5)",
}
RAE_2822: Json = {
    **flow(0.729, 2.31, 288.15, "AIRFOIL", "FARFIELD"),
    **turbulent(6.5e6, "AIRFOIL"),
    **JST,
    "CFL_ADAPT_PARAM": "(0.5, 1.2, 10, 1e4, 0.3)",
    "LINEAR_SOLVER_ERROR": 0.05,
    "LINEAR_SOLVER_ITER": 20,
}
EULER: Json = {
    **flow(0.8, 1.25, 288.15, "airfoil", "farfield"),
    **JST,
    "SOLVER": "EULER",
    "MARKER_EULER": "(airfoil)",
    "CFL_ADAPT_PARAM": "(0.5, 1.5, 10, 1e3, 0.5)",
}
ONERA_M6: Json = {
    **flow(0.84, 3.06, 300, "wing", "farfield"),
    **turbulent(14.6e6, "wing"),
    **JST,
    "MARKER_SYM": "(symmetry)",
    "REF_AREA": 1.15315084,
    "NUM_METHOD_GRAD": "GREEN_GAUSS",
    "CFL_ADAPT_PARAM": "(0.5, 1.3, 10, 1e4, 0.5)",
    "LINEAR_SOLVER_ERROR": 0.05,
    "LINEAR_SOLVER_ITER": 20,
}


def history(folder: Path) -> list[dict[str, float]]:
    """The whole rows so far."""
    path = folder / "history.csv"
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [{key.strip('" '): float(value) for key, value in row.items()} for row in csv.DictReader(lines)]


def solve(program: Path, mesh: Path, options: Json, folder: Path, limit: float) -> tuple[list[list[float]], bool]:
    """Rows of seconds, C_L and C_D, and whether SU2 converged within `limit` seconds.

    Its history has no clock, so it is watched as it grows. The time of SU2's output is left out.
    """
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "history.csv").unlink(missing_ok=True)
    lines = [f"{key}= {value}\n" for key, value in {**options, "MESH_FILENAME": mesh.resolve()}.items()]
    (folder / "case.cfg").write_text("".join(lines))
    forces: list[list[float]] = []
    start, seconds = time.perf_counter(), 0.0
    with subprocess.Popen([program.resolve(), "case.cfg"], cwd=folder, stdout=subprocess.DEVNULL) as process:
        try:
            while seconds < limit:
                time.sleep(0.01 + 0.005 * seconds)
                rows, seconds = history(folder), time.perf_counter() - start
                for row in rows[len(forces) :]:
                    forces.append([seconds, row["CL"], row["CD"]])
                    if row["rms[Rho]"] <= rows[0]["rms[Rho]"] - ORDERS:
                        return forces, True
                if process.poll() is not None:
                    raise SystemExit(f"SU2 failed on {mesh}")
        finally:
            process.kill()
    return forces, False
