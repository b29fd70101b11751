"""Run the U-shaped wall TUB of Beyer, Dazio and Priestley (2008) through its two-way protocol.

python benchmarks/u_wall.py FOLDER [--model mvlem] [--plot FILE.png]

FOLDER holds `protocol.csv` and the three measured `*_cycles.csv` of Kolozvari's public MVLEM-3D
example. They state no licence, so they are not shipped. Nothing in the model is fitted to them.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import cwmodels as cw
from cwmodels.analysis.pushover.result import Pushover
from cwmodels.analysis.pushover.run import STEP_PCT
from cwmodels.analysis.pushover.summary import summarise
from cwmodels.analysis.pushover.two_way import drive_at, follow_path

EW_HEIGHT = 3350  # mm: of the load along x, which is along the web
NS_HEIGHT = 2950  # mm: of the load along y
_HOOPS = {"hoop": 6, "hoop_spacing": 50, "hoop_steel": "web"}
_FROM_MEMORY = "assumed: remembered from the paper, and not confirmed"


def _leg(web_rows: int, web_bar: float) -> dict:
    return {
        "shape": "leg",
        "thickness": 100,
        "concrete": "c",
        "steel": "ends",
        "cover": 10,
        "boundary": {"length": 175, "bars": 6, "bar": 12, "legs_across": 3, **_HOOPS},
        "corner": {"length": 125, "bars": 5, "bar": 12, **_HOOPS},
        "web": {
            "rows": web_rows,
            "bar": web_bar,
            "horizontal_bar": 6,
            "horizontal_spacing": 125,
            "steel": "web",
        },
    }


def tub() -> cw.Wall:
    flange, web = ({"1": name, "2-3": "collar"} for name in ("flange", "web"))
    return cw.Wall(
        name="TUB",
        reference="Beyer, Dazio and Priestley (2008), as Kolozvari's MVLEM-3D example gives it",
        units="SI",
        stories={"count": 3, "height": [2650, "300 mm", "400 mm"]},
        concrete={"c": {"fc": 54.7}},
        steel={"ends": {"fy": 471, "fu": 574}, "web": {"fy": 518, "fu": 681}},
        section={
            "flange": _leg(web_rows=4, web_bar=6.17),
            "web": _leg(web_rows=6, web_bar=5.77),
            "collar": {
                "shape": "leg",
                "thickness": 300,
                "concrete": "c",
                "steel": "ends",
                "ratios": {"vertical": 0.02, "horizontal": 0.02},
            },
        },
        pier=[
            {
                "path": [[0, 0], [0, 1000], [1200, 1000], [1200, 0]],
                "legs": [flange, web, flange],
                "gravity": [0, 0, 780],
            }
        ],
        loading={"pattern": [0, 1, 0], "control_height": NS_HEIGHT, "hold_twist": True},
        provenance={
            "*": "stated: the example",
            "steel.*.fu": _FROM_MEMORY,
            "section.*.cover": "assumed: usual at half scale",
            "section.*.boundary": _FROM_MEMORY,
            "section.*.corner": _FROM_MEMORY,
            "section.*.web": _FROM_MEMORY,
            "section.*.*.length": "stated: the example",
            "section.*.boundary.bars": "derived: 3.87% of steel, in bars of 12 mm",
            "section.*.corner.bars": "derived: 2.26% of steel in both legs, in bars of 12 mm",
            "section.*.web.bar": "derived: the size that gives 0.342% or 0.330% in these rows",
            "section.collar.ratios": "assumed: enough to keep the collar elastic",
            "pier.gravity": "assumed: the 780 kN is stated; its place, at the centroid, is not",
        },
    )


class Comparison(NamedTuple):
    run: Pushover
    peaks: pd.DataFrame
    """The measured and the computed peak force in each of six directions, in kN."""
    cycles: pd.DataFrame
    """The run's curve, with the kind of cycle that each step belongs to."""


def _kind_of_each_step(curve: pd.DataFrame, points: np.ndarray, kinds: pd.Series) -> list[str]:
    """The run passes through the protocol's points in order."""
    labels = []
    target = 0
    for step in curve[["drift_pct", "drift_across_pct"]].to_numpy():
        labels.append(kinds[min(target, len(points) - 1)])
        while target < len(points) and np.hypot(*(step - points[target])) <= STEP_PCT / 25:
            target += 1
    return labels


def _six_peaks(ew: pd.Series, ns: pd.Series, on_diagonal: pd.DataFrame) -> list[float]:
    """A diagonal's force is the resultant, with the sign of its part along the web."""
    along, across = on_diagonal.to_numpy().T
    diagonal = np.sign(along) * np.hypot(along, across)
    return [float(peak) for force in (ew, ns, diagonal) for peak in (force.max(), -force.min())]


def compare(folder: Path, model: str = "recommended") -> Comparison:
    protocol = pd.read_csv(folder / "protocol.csv")
    points = protocol[["ew_at_3350_mm", "ns_at_2950_mm"]].to_numpy() / (EW_HEIGHT, NS_HEIGHT)
    frame = cw.FiberBuilder(model).build(tub())
    drives = (drive_at(frame, np.array([0, 0, 1.0]), 2), drive_at(frame, np.array([0, 1.0, 0]), 1))
    run = summarise(follow_path(frame, points, STEP_PCT / 100, drives=drives), 0)

    cycles = run.curve.assign(kind=_kind_of_each_step(run.curve, 100 * points, protocol["cycle"]))
    by_kind = dict(list(cycles.groupby("kind")))
    computed = _six_peaks(
        by_kind["EW"]["base_shear"],
        by_kind["NS"]["base_shear_across"],
        by_kind["diagonal"][["base_shear", "base_shear_across"]],
    )
    measured = _six_peaks(
        pd.read_csv(folder / "ew_cycles.csv")["ew_force_kN"],
        pd.read_csv(folder / "ns_cycles.csv")["ns_force_kN"],
        pd.read_csv(folder / "diagonal_cycles.csv")[["ew_force_kN", "ns_force_kN"]],
    )
    names = [f"{kind}{sign}" for kind in ("EW", "NS", "diagonal") for sign in "+-"]
    peaks = pd.DataFrame({"measured": measured, "computed": computed}, index=names)
    peaks["error_pct"] = 100 * (peaks["computed"] / peaks["measured"] - 1)
    return Comparison(run, peaks, cycles)


def draw(comparison: Comparison, folder: Path, path: Path) -> None:
    from cwmodels.drawing.style import finish, line, panels

    figure, axes = panels(2, 2, width=10, height=8)
    ew = ("drift_pct", "base_shear", EW_HEIGHT)
    ns = ("drift_across_pct", "base_shear_across", NS_HEIGHT)
    plots = (("EW", ew, 0), ("NS", ns, 0), ("diagonal", ew, 0), ("diagonal", ns, 2))
    for ax, (kind, (drift, shear, height), column) in zip(axes, plots, strict=True):
        test = pd.read_csv(folder / f"{kind.lower()}_cycles.csv").to_numpy()
        ax.plot(*test[:, column : column + 2].T, color="0.6", linewidth=0.8, label="test")
        own = comparison.cycles.where(comparison.cycles["kind"] == kind)
        ax.plot(own[drift] * height / 100, own[shear], **line(0, linewidth=0.8, label="model"))
        way = "EW" if height == EW_HEIGHT else "NS"
        finish(ax, f"{way} displacement (mm)", f"{way} force (kN)", f"{kind} cycles")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--model", default="recommended")
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    comparison = compare(options.folder, options.model)
    print(comparison.peaks.round(1))
    print(comparison.run)
    if options.plot:
        draw(comparison, options.folder, options.plot)


if __name__ == "__main__":
    main()
