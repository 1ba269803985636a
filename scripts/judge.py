"""Runs a verification's cases, and judges each figure against its range."""

from results import Json, Solver, read_json


class Verification(Solver):
    failures = 0

    def check(self, what: str, value: float | None, low: float, high: float) -> None:
        passed = value is not None and low <= value <= high
        self.failures += not passed
        found = "none" if value is None else f"{value:.8g}"
        verdict = "pass" if passed else "FAIL"
        print(f"{verdict}  {what:44} {found:>15}  in {low:.8g} to {high:.8g}", flush=True)

    def near(self, what: str, value: float | None, wanted: float, tolerance: float) -> None:
        self.check(what, value, wanted - tolerance, wanted + tolerance)

    def study(self, name: str, case: str, levels: str, settings: Json) -> Json:
        """The study's JSON, once every level is seen to have converged."""
        arguments = ["study", case, "--levels", levels, "--resume"]
        folder = self.solve(name, arguments, {"output.fields": "false", **settings})
        study = read_json(folder / "study.json")
        worst = max(level.get("residual", 1.0) for level in study["levels"])
        self.check(f"{name}: residual", worst, 0, settings.get("solver.tolerance", 1e-10))
        return study

    def run(self, name: str, case: str, settings: Json, status: str = "converged") -> Json:
        """The summary of a run, which must end with `status`."""
        folder = self.solve(name, ["run", case], {"output.fields": "false", **settings})
        summary = read_json(folder / "summary.json")
        self.check(f"{name}: {status}", summary["status"] == status, 1, 1)
        return summary

    def sweep(self, name: str, case: str, settings: Json) -> list[Json]:
        """The points of a sweep, once each is seen to have converged."""
        folder = self.solve(name, ["sweep", case], {"output.fields": "false", **settings})
        points: list[Json] = read_json(folder / "sweep.json")["points"]
        self.check(f"{name}: residual", max(point.get("residual", 1.0) for point in points), 0, 1e-10)
        return points
