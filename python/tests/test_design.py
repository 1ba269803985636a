"""Mesh motion, shapes, and their derivatives."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import openmdao.api as om
import pytest

import edgewind
from edgewind.openmdao import Aerodynamics
from edgewind.shapes import CST, FreeFormBox, Thickness, area, volume

ROOT = Path(__file__).parents[2]
AIRFOIL = "naca0012", {"mesh.level": 7, "flow.alpha": 3, "flow.mach": 0.5, "solver.tolerance": 1e-13}
WING = "onera-m6", {"mesh.level": 6, "solver.tolerance": 1e-13}


def slope(function, step):
    return (np.asarray(function(step)) - function(-step)) / (2 * step)


@pytest.mark.parametrize("lift", [{}, {"flow.target_cl": 0.25}], ids=["angle", "lift"])
@pytest.mark.parametrize(("case", "make_shape"), [(AIRFOIL, CST), (WING, FreeFormBox)], ids=["airfoil", "wing"])
def test_shape_derivatives_are_the_central_differences_of_the_whole_chain(case, make_shape, lift):
    solver, random = edgewind.Solver(case[0], case[1] | lift), np.random.default_rng(16)
    shape = make_shape(solver.wall_points)
    start, direction = 0.004 * random.normal(size=shape.size), random.normal(size=shape.size)
    names = ["cd", "cm"] if lift else ["cd", "cl", "cm"]

    def coefficients(step):
        solver.move_walls(shape.points(start + step * direction))
        result = solver.solve()
        assert result.converged
        return [result.summary[name] for name in names]

    # The wall distance has a kink wherever the nearest face changes, so the step is very short.
    wanted = slope(coefficients, 2e-6)
    coefficients(0)
    found = [shape.pull_back(start, solver.gradient(name, conditions=False).walls) @ direction for name in names]
    assert found == pytest.approx(wanted, rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "tolerance"),
    [
        ({"turbulence.model": "sa-en", "flow.reynolds": 2e6}, 1e-4),
        ({"flow.equations": "euler", "flow.boundary_layer": True}, 1e-4),
        # The derivative leaves out the change of the first cells' heights.
        ({"boundaries.airfoil": {"type": "wall", "function": True}}, 1e-2),
    ],
    ids=["transition", "coupled", "wall function"],
)
def test_shape_derivatives_hold_for_the_other_treatments_of_the_wall(keys, tolerance):
    solver = edgewind.Solver(AIRFOIL[0], AIRFOIL[1] | keys | {"solver.tolerance": 1e-12})
    shape = CST(solver.wall_points)
    direction = np.random.default_rng(17).normal(size=shape.size)

    def drag(step):
        solver.move_walls(shape.points(0.002 + step * direction))
        result = solver.solve()
        assert result.converged
        return result.cd

    wanted = slope(drag, 2e-6)
    drag(0)
    found = shape.pull_back(np.full(shape.size, 0.002), solver.gradient("cd", conditions=False).walls) @ direction
    assert found == pytest.approx(wanted, rel=tolerance)


def test_the_gradient_is_the_command_lines(program):
    gradient = edgewind.Solver("naca0012", {"mesh.level": 7}, threads=1).gradient("cl")
    wanted = program("gradient naca0012 --set mesh.level=7 --of cl", "gradient")["cl"]
    assert [getattr(gradient, key) for key in ("alpha", "mach", "reynolds")] == [
        wanted[key] for key in ("alpha", "mach", "reynolds")
    ]
    table = np.genfromtxt("cli/sensitivity.csv", delimiter=",", names=True)
    assert sorted(table["dcl_dy"]) == sorted(gradient.walls[:, 1])
    assert "volume that is added" in Path("cli/report.html").read_text()


@pytest.mark.parametrize("case", ["naca0012", ROOT / "examples/outline.toml"])
def test_thin_layers_bear_large_changes_and_the_way_there_does_not_matter(case):
    solver = edgewind.Solver(case, {"mesh.level": 7, "flow.alpha": 2}, threads=1)
    first, before = solver.wall_points, solver.solve()
    x, y = first.T
    turned = (x + 1j * y) * np.exp(-0.5j)
    for points in (
        [x, 2.5 * y],
        [x, 0.3 * y],
        [x, y - 0.6 * np.maximum(x - 0.5, 0) ** 2],
        [turned.real, turned.imag],
        [x + 3, y],
    ):
        solver.move_walls(np.transpose(points))
        assert solver.wall_points == pytest.approx(np.transpose(points))
    solver.move_walls(first)
    assert solver.solve().cd == pytest.approx(before.cd, rel=1e-7)


def test_a_move_that_cannot_be_made_is_refused_and_changes_nothing():
    airfoil, wing = edgewind.Solver(*AIRFOIL), edgewind.Solver(*WING)
    first = airfoil.wall_points
    for solver, points, words in [
        (airfoil, first * [-1, 1], "inside out"),
        (airfoil, first[1:], "x 2"),
        (airfoil, first * np.nan, "finite"),
        (wing, wing.wall_points + np.array([0, 0.1, 0]), "symmetry plane"),
    ]:
        with pytest.raises(edgewind.InputError, match=words):
            solver.move_walls(points)
    assert (airfoil.wall_points == first).all()
    airfoil.move_walls(1.01 * first)
    with pytest.raises(edgewind.InputError, match="lose the moved walls"):
        airfoil.set({"mesh.level": 6})
    airfoil.set({"solver.max_steps": 1})
    with pytest.raises(edgewind.ConvergenceError):
        airfoil.gradient()


def test_a_moved_mesh_is_written_with_its_checkpoint(program):
    solver = edgewind.Solver("naca0012", {"mesh.level": 7})
    solver.move_walls(solver.wall_points * [1, 1.2])
    result = solver.solve(out="moved")
    again = program("run naca0012 --set mesh.file=moved/mesh.h5 --from moved/checkpoint.h5", "summary")
    assert again["cd"] == pytest.approx(result.cd, rel=1e-7) and again["steps"] < 3


def test_measures_have_their_known_values_and_their_derivatives():
    """A four-digit section's area is 0.68 of its thickness. The M6's is 9.8% thick, and 0.67 of that."""
    for case, enclosed, size, stations, thickness in [
        (AIRFOIL, area, 0.68 * 0.119, [0.3], 0.119),
        (WING, volume, 0.67 * 0.098 * 1.476 * (1 + 0.562 + 0.562**2) / 3, [[0.38, 0.001]], 0.098),
    ]:
        solver = edgewind.Solver(*case)
        points, faces = solver.wall_points, solver.wall_faces
        direction = np.random.default_rng(1).normal(size=points.shape)
        for measure, wanted in [(lambda x: enclosed(x, faces), size), (Thickness(points, faces, stations), thickness)]:  # noqa: B023
            value, slopes = measure(points)
            assert value == pytest.approx(wanted, rel=0.04)
            found = slope(lambda step: measure(points + step * direction)[0], 1e-6)  # noqa: B023
            assert np.sum(slopes * direction) == pytest.approx(found, rel=1e-6)


def test_the_openmdao_component_has_the_partials_of_its_outputs():
    solver, problem = edgewind.Solver(*AIRFOIL, threads=1), om.Problem(reports=False)
    problem.model.add_subsystem("flow", Aerodynamics(solver=solver, shape=CST(solver.wall_points, 1)), promotes=["*"])
    problem.setup()
    problem.set_val("alpha", 2)
    problem.run_model()
    checks = problem.check_partials(out_stream=None, form="central", step=1e-5)["flow"]
    assert len(checks) == 6
    for check in checks.values():
        assert check["J_fwd"] == pytest.approx(check["J_fd"], rel=1e-4)


@pytest.mark.parametrize("line", ["airfoil.py --level 7 --three-points", "wing.py --level 6"])
def test_the_examples_lower_the_drag(line):
    script, *words = line.split()
    output = subprocess.check_output(
        [sys.executable, ROOT / "examples/design" / script, *words, "--iterations", "2"], text=True
    )
    counts = [float(row.split()[1]) for row in output.splitlines() if row.startswith("counts")]
    assert counts[-1] < counts[0] - 1
