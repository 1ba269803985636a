#!/usr/bin/env python3
"""Plots a polar of the NACA 0012 beside Ladson's measurements."""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

from results import read_columns, read_zones


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", type=Path, help="a result folder of a sweep of the naca0012 case")
    parser.add_argument("measured", type=Path, help="TMR's CLCD_Ladson_expdata.dat")
    parser.add_argument("picture", type=Path)
    arguments = parser.parse_args()
    own = read_columns(arguments.sweep / "sweep.csv", "alpha", "cl", "cd")

    figure = Figure(figsize=(10, 4), layout="constrained")
    lift = figure.add_subplot(1, 2, 1, xlabel="angle of attack, degrees", ylabel="$C_L$")
    drag = figure.add_subplot(1, 2, 2, xlabel="$C_D$", ylabel="$C_L$", xlim=(0.005, 0.035))
    for axes, column in ((lift, 0), (drag, 2)):
        axes.plot([row[column] for row in own], [row[1] for row in own], "C0.-", label="Edgewind, SA-neg")
        for (heading, rows), mark in zip(read_zones(arguments.measured).items(), "os^", strict=True):
            label = "Ladson, " + heading.split('"')[1]
            axes.plot(
                [row[column] for row in rows], [row[1] for row in rows], f"k{mark}", ms=4, mfc="none", label=label
            )
    lift.legend(frameon=False)
    figure.savefig(arguments.picture, dpi=90)


if __name__ == "__main__":
    main()
