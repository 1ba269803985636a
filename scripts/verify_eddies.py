"""Delayed detached-eddy simulation and periodic boundaries. The decay needs NumPy, h5py and Matplotlib."""

from pathlib import Path
from typing import Any

import rectangles
from judge import Verification
from results import Json, interpolate, read_columns

CELLS = 64
MACH = 0.1
# The first spectrum peaks near this wavenumber, in waves to the box.
PEAK = 3.0
# The random phases need about so long to become those of turbulence.
SPIN_UP = 0.5
# The inertial range that is judged.
INERTIAL = (6, 20)
BOX = """
[mesh]
file = "square.su2"
span = {{ length = 1.0, cells = {cells} }}
[flow]
mach = {mach}
reynolds = 1e6
[turbulence]
model = "sa-neg-ddes"
[boundaries]
left = "periodic"
right = "periodic"
top = "periodic"
floor = "periodic"
[time]
step = 0.005
end = 0.005
tolerance = 0.02
[output]
fields = false
"""


def shield(run: Verification) -> None:
    """The layer is 0.015 thick at x = 1, and the cells are a tenth of that long."""
    keys: Json = {"mesh.file": rectangles.plate(run.out / "fine-plate.su2", 3e-6, 1.5e-3)}
    run.run("shield-rans", "flat-plate", keys)
    # The stream passes over the plate twice.
    keys |= {"turbulence.model": "sa-neg-ddes", "time": "{step=0.4,end=4,tolerance=0.05}"}
    run.solve("shield-ddes", ["run", "flat-plate", "--from", str(run.out / "shield-rans/checkpoint.h5")], keys)
    walls = [read_columns(run.out / f"shield-{name}/surface.csv", "x", "cf") for name in ("rans", "ddes")]
    for x in (0.5, 1.0, 1.9):
        run.near(f"  cf at x = {x}, as a ratio", interpolate(walls[1], x) / interpolate(walls[0], x), 1, 0.02)


def spectrum(velocity: Any) -> Any:
    """The energy in each shell of wavenumbers, from the three components on the lattice."""
    import numpy as np

    waves = np.meshgrid(*3 * [np.fft.fftfreq(CELLS, 1 / CELLS)], indexing="ij")
    energy = 0.5 * (abs(np.fft.fftn(velocity, axes=(1, 2, 3)) / CELLS**3) ** 2).sum(axis=0)
    return np.bincount(np.rint(np.linalg.norm(waves, axis=0)).astype(int).ravel(), energy.ravel())[: CELLS // 2 + 1]


def stir(checkpoint: Path) -> Any:
    """Gives the state a random solenoidal velocity with von Karman's spectrum, and returns that."""
    import h5py  # type: ignore[import-untyped]
    import numpy as np

    waves = np.array(np.meshgrid(*3 * [np.fft.fftfreq(CELLS, 1 / CELLS)], indexing="ij"))
    length = np.maximum(np.linalg.norm(waves, axis=0), 1e-9)
    modes = np.fft.fftn(np.random.default_rng(1).normal(size=waves.shape), axes=(1, 2, 3))
    modes -= waves * (waves * modes).sum(axis=0) / length**2
    modes *= length * (1 + 2.4 * (length / PEAK) ** 2) ** (-17 / 12) * (length < CELLS / 2)
    velocity = np.fft.ifftn(modes, axes=(1, 2, 3)).real
    velocity *= MACH / np.sqrt((velocity**2).sum(axis=0).mean())
    with h5py.File(checkpoint, "r+") as file:
        state = file["state"][...]
        # The vertices run through x first, then z, then y, and each direction repeats its first.
        state[:, 1:4] = np.pad(velocity, [(0, 0), *3 * [(0, 1)]], "wrap").transpose(2, 3, 1, 0).reshape(-1, 3)
        state[:, 5] = 100
        file["state"][...] = state
    return velocity


def velocity_of(checkpoint: Path) -> Any:
    import h5py

    with h5py.File(checkpoint) as file:
        return file["state"][:, 1:4].reshape(*3 * [CELLS + 1], 3)[:-1, :-1, :-1].transpose(3, 2, 0, 1)


def decay(run: Verification) -> None:
    """Isotropic turbulence in a periodic box, over about two turns of its largest eddies."""
    import matplotlib.pyplot as plt
    import numpy as np

    places = [k / CELLS for k in range(CELLS + 1)]
    rectangles.write(run.out / "square.su2", places, places, ("left", "right", "top", "", "floor"))
    (case := run.out / "box.toml").write_text(BOX.format(cells=CELLS, mach=MACH))
    start = run.solve("box-0", ["run", str(case)], {}) / "checkpoint.h5"
    spectra = {0.0: spectrum(stir(start))}
    waves, inertial = np.arange(CELLS // 2 + 1), slice(INERTIAL[0], INERTIAL[1] + 1)
    for time in (0.3, 0.6):
        start = run.solve(f"box-{time}", ["run", str(case), "--from", str(start)], {"time.end": 0.3}) / "checkpoint.h5"
        spectra[time] = energy = spectrum(velocity_of(start))
        if time < SPIN_UP:
            continue
        slope = np.polyfit(np.log(waves[inertial]), np.log(energy[inertial]), 1)[0]
        run.near(f"slope of the spectrum at time {time}", slope, -5 / 3, 0.25)
        level = energy * waves ** (5 / 3)
        run.check("  pile-up beyond that range", level[INERTIAL[1] :].max() / level[inertial].mean(), 0, 1.1)
    figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
    for time, energy in spectra.items():
        axes.loglog(waves[1:], energy[1:] / MACH**2, label=f"time {time}")
    axes.loglog(waves[4:], 1.2 * waves[4:] ** (-5 / 3), "k--", label="slope -5/3")
    axes.set(xlabel="waves to the box", ylabel="energy, over the square of the first speed")
    axes.legend()
    figure.savefig(run.out / "decay.png", dpi=90)
