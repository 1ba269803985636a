#!/usr/bin/env python3
"""Plots the ONERA M6's C_p at its seven stations, beside FUN3D's and the wind tunnel's."""

import argparse
from itertools import groupby
from pathlib import Path

from matplotlib.figure import Figure

from results import read_columns, read_zones

SEMISPAN = 1.47601798


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, help="a result folder of the onera-m6 case")
    parser.add_argument("reference", type=Path, help="a folder with TMR's case_2308.dat and FUN3D_OM6_A3p06_CP.dat")
    parser.add_argument("picture", type=Path)
    arguments = parser.parse_args()
    sections = read_columns(arguments.run / "sections.csv", "station", "x_over_c", "cp")
    measured = read_zones(arguments.reference / "case_2308.dat").values()
    fun3d = read_zones(arguments.reference / "FUN3D_OM6_A3p06_CP.dat")
    finest = [rows for heading, rows in fun3d.items() if "L1 Prism-Hex" in heading]

    figure = Figure(figsize=(12, 6), layout="constrained")
    stations = groupby(sections, key=lambda row: row[0])
    for place, ((station, cut), taps, peer) in enumerate(zip(stations, measured, finest, strict=True), 1):
        axes = figure.add_subplot(2, 4, place, xlabel="x/c", ylim=(0.9, -1.5))
        axes.set_title(f"$C_p$ at {station / SEMISPAN:.0%} of the semispan", fontsize=11)
        axes.plot([row[4] for row in peer], [row[3] for row in peer], "0.65", label="FUN3D, 61 million points")
        own = list(cut)
        axes.plot([row[1] for row in own], [row[2] for row in own], "C0", label="Edgewind")
        axes.plot([row[2] for row in taps], [row[4] for row in taps], "k.", ms=4, label="Schmitt and Charpin")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc=(0.79, 0.22), frameon=False)
    figure.savefig(arguments.picture, dpi=90)


if __name__ == "__main__":
    main()
