"""Plots that several results share."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cwmodels.codes.fema356 import LEVELS
from cwmodels.drawing.style import finish, line, literal, marks
from cwmodels.mechanics.strength_loss import KEPT_STRENGTH, envelope
from cwmodels.wall.model import Wall
from cwmodels.wall.units import LENGTH, System, labelled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DRIFT_LABEL = "Drift at the control height (%)"


def draw_story_drifts(
    ax: Axes, stories: pd.DataFrame, case: str, title: str, units: System
) -> None:
    heights = [0, *stories["height"]]
    labels = {
        "story_drift_pct": f"case {case}",
        "story_drift_across_pct": "across",
        "corner_drift_pct": "at a corner",
    }
    for column in (name for name in labels if name in stories):
        style = line(len(ax.patches), label=literal(labels[column]))
        ax.stairs(stories[column].abs(), heights, orientation="horizontal", baseline=None, **style)
    ax.set_xlim(0, 1.1 * ax.dataLim.xmax or 1)
    finish(ax, "Story drift (%)", labelled("Height", LENGTH, units), title)


def draw_measured(wall: Wall, ax: Axes, direction: int = 1) -> None:
    """The test's turning points if it has them, or else its yield, peak and strength loss."""
    test = wall.measured
    if test is None:
        return
    if test.drift_pct and direction:
        points = np.array(envelope(test.drift_pct, test.base_shear, direction))[:, :2]
    elif test.drift_pct:
        points = np.array([test.drift_pct, test.base_shear]).T
    else:
        shear_at_loss = KEPT_STRENGTH * test.peak_base_shear if test.peak_base_shear else None
        key_points = [
            (test.yield_drift_pct, test.yield_base_shear),
            (test.peak_drift_pct, test.peak_base_shear),
            (test.drift_capacity_pct, shear_at_loss),
        ]
        points = np.array([point for point in key_points if all(point)], dtype=float).reshape(-1, 2)
    ax.plot(*points.T, **marks(0, color="black", markerfacecolor="white", label="test", zorder=5))


def draw_beam_rotations(ax: Axes, checks: pd.DataFrame, title: str) -> None:
    for index, (bay, beams) in enumerate(checks.groupby("bay")):
        is_total = beams["measure"] == "total"
        demand = beams["plastic_rotation"].mask(is_total, beams["chord_rotation"])
        ax.plot(demand, beams["floor"], **marks(index, linestyle="-", label=f"bay {bay}"))
    for index, level in enumerate(LEVELS):
        limit = checks.groupby("floor")[level].min()
        style = line(index + 1, color="#444444", linewidth=1, label=f"{level} limit")
        ax.plot(limit, limit.index, **style)
    ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    total = "; total where shear governs" if (checks["measure"] == "total").any() else ""
    finish(ax, f"Peak plastic rotation{total} (rad)", "Floor", title)
