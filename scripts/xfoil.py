"""Runs XFOIL, which on Debian needs the packages `xfoil`, `xvfb` and `xfonts-base`."""

import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Point:
    cl: float
    cd: float
    # On the upper and on the lower side.
    transition: tuple[float, float]


def is_installed() -> bool:
    return all(map(shutil.which, ("xfoil", "xvfb-run")))


def polar(section: Path, reynolds: float, mach: float, first: int, last: int) -> dict[float, Point]:
    """By the angle, with a critical N of 9. Points that do not converge are left out."""
    keys = f"LOAD section.dat\nPANE\nOPER\nVISC {reynolds}\nMACH {mach}\nITER 200\nPACC\npolar.txt\n\n"
    keys += f"ASEQ {first} {last} 0.5\n\nQUIT\n"
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(section, Path(folder, "section.dat"))
        command = ["xvfb-run", "-a", "xfoil"]
        subprocess.run(command, input=keys, text=True, capture_output=True, cwd=folder, timeout=300, check=True)
        table = Path(folder, "polar.txt").read_text().split("--------\n")[-1]
    rows = [[float(word) for word in line.split()] for line in table.splitlines() if line.strip()]
    return {row[0]: Point(row[1], row[2], (row[5], row[6])) for row in rows}
