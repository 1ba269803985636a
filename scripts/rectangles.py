"""Writes meshes of rectangles, in SU2's format."""

from itertools import pairwise
from pathlib import Path


def write(path: Path, xs: list[float], ys: list[float], names: tuple[str, str, str, str, str]) -> Path:
    """The `names` are those of the left, the right, the top, the floor ahead of x = 0, and the rest of the floor."""
    width, height = len(xs), len(ys)
    cells = [(k, k + 1, k + width + 1, k + width) for k in range(width * (height - 1)) if (k + 1) % width]
    nose = xs.index(0.0)
    sides = [
        range(0, width * height, width),
        range(width - 1, width * height, width),
        range(width * (height - 1), width * height),
        range(nose + 1),
        range(nose, width),
    ]
    markers = [(name, side) for name, side in zip(names, sides, strict=True) if len(side) > 1]
    lines = ["NDIME= 2", f"NELEM= {len(cells)}", *(f"9 {a} {b} {c} {d}" for a, b, c, d in cells)]
    lines += [f"NPOIN= {width * height}", *(f"{x!r} {y!r}" for y in ys for x in xs), f"NMARK= {len(markers)}"]
    for name, side in markers:
        lines += [f"MARKER_TAG= {name}", f"MARKER_ELEMS= {len(side) - 1}", *(f"3 {a} {b}" for a, b in pairwise(side))]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n")
    return path


def growing(first: float, ratio: float, longest: float, end: float) -> list[float]:
    """Places from zero to `end`, whose spacing grows from about `first` by `ratio`, up to `longest`."""
    places, spacing = [0.0], first
    while places[-1] < end:
        places.append(places[-1] + spacing)
        spacing = min(ratio * spacing, longest)
    return [place * end / places[-1] for place in places]


def plate(path: Path, first_height: float, longest: float) -> Path:
    """The domain of the built-in `flat-plate`. Cells along the plate are no longer than `longest`."""
    ahead = growing(min(2e-3, longest), 1.15, 1.0, 1 / 3)
    xs = [-x for x in ahead[:0:-1]] + growing(min(2e-3, longest), 1.1, longest, 2.0)
    ys = growing(first_height, 1.12, 1.0, 1.0)
    ys = [y * first_height / ys[1] for y in ys]
    return write(path, xs, ys, ("inlet", "outlet", "farfield", "symmetry", "wall"))
