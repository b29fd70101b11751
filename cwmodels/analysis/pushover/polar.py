"""A core's strength and drift capacity in every direction of its plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cwmodels.analysis.pushover.result import Pushover
from cwmodels.analysis.pushover.run import Progress, pushover
from cwmodels.builders.arguments import as_frame
from cwmodels.builders.frame import Frame
from cwmodels.drawing.style import Style, finish, line, marks
from cwmodels.errors import InputError, located, require_between
from cwmodels.notes import Note, NoteKind, kind_of
from cwmodels.results import Plots, Result, hidden, quantity
from cwmodels.wall.model import Wall
from cwmodels.wall.units import DEGREES, FORCE, labelled, table_of_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ANGLES = 360
_DIGITS = 6  # so that round-off does not choose among the directions of a symmetric core
_FIELDS = (
    "angle",
    "status",
    "peak_base_shear",
    "yield_drift_pct",
    "drift_capacity_pct",
    "failure_mode",
    "failure_member",
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PolarPushover(Result):
    """Pushovers of a core at many angles. `status` is "not_converged" if any of them was.

    Attributes:
        model: The name of the nonlinear model.
        p_delta: Whether P-delta was included.
        least_base_shear: The least of the peak base shears (kip or kN).
        weakest_angle: Its direction, in degrees from x.
        least_drift_capacity_pct: The least drift capacity; None if no pushover lost strength.
        least_ductile_angle: Its direction.
        directions: A table of each angle's status, peak, first yield, drift capacity and failure,
            and of the drift that it reached.
        runs: Each angle's `Pushover`.
    """

    model: str
    p_delta: bool
    least_base_shear: float = quantity(FORCE)
    weakest_angle: float = quantity(DEGREES)
    least_drift_capacity_pct: float | None
    least_ductile_angle: float | None = quantity(DEGREES)
    directions: pd.DataFrame
    runs: tuple[Pushover, ...] = hidden()

    def plot_drift_capacity(self, ax: Axes | None = None) -> Axes:
        """Draw the drift capacity in each direction of the plan. `plot` draws the strength.

        Args:
            ax: Matplotlib axes to draw on; a new figure if left out.

        Returns:
            The axes.
        """
        return self._draw("drift_capacity", ax)

    def _plots(self) -> Plots:
        return {"strength": self._draw_strength, "drift_capacity": self._draw_capacity}

    def _draw_strength(self, ax: Axes) -> None:
        self._draw_round(ax, self.directions["peak_base_shear"], line(0, marker="o", markersize=4))
        stalled = self.directions["status"] == "not_converged"
        if stalled.any():
            style = marks(8, color="black", markersize=9, label="did not converge")
            self._draw_round(ax, self.directions["peak_base_shear"].where(stalled), style)
        self._finish(ax, labelled("Peak base shear", FORCE, self.units))

    def _draw_capacity(self, ax: Axes) -> None:
        rows = self.directions
        capacity = rows["drift_capacity_pct"].astype(float)
        self._draw_round(ax, capacity.fillna(rows["reached_drift_pct"]), line(5, linewidth=1))
        for index, mode in enumerate(rows["failure_mode"].dropna().unique()):
            style = marks(index, markersize=7, label=mode)
            self._draw_round(ax, capacity.where(rows["failure_mode"] == mode), style)
        if capacity.isna().any():
            style = marks(5, marker="o", color="black", label="no loss by this drift")
            self._draw_round(ax, rows["reached_drift_pct"].where(capacity.isna()), style)
        self._finish(ax, "Drift capacity (%)")

    def _draw_round(self, ax: Axes, values: pd.Series, style: Style) -> None:
        """Each value at its angle, on ordinary axes, so that any `ax` will do."""
        angles = np.radians(self.directions["angle"].to_numpy() % 360)
        order = np.argsort(angles)
        if np.ptp(angles) > np.pi:
            order = np.append(order, order[0])
        sizes = values.to_numpy(dtype=float)[order]
        ax.plot(sizes * np.cos(angles[order]), sizes * np.sin(angles[order]), **style)

    def _finish(self, ax: Axes, label: str) -> None:
        reach = 1.15 * np.abs(ax.dataLim.extents).max()
        ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
        turn = np.linspace(0, 2 * np.pi, 181)
        for radius in (tick for tick in ax.get_xticks() if 0 < tick < reach):
            ax.plot(
                radius * np.cos(turn), radius * np.sin(turn), color="0.8", linewidth=0.6, zorder=0
            )
        for draw_axis in (ax.axhline, ax.axvline):
            draw_axis(0, color="0.8", linewidth=0.6, zorder=0)
        finish(
            ax, f"{label}, along x", "Along y", self.name, loc="upper left", bbox_to_anchor=(1, 1)
        )
        ax.grid(False)


def polar_pushover(
    frame: Frame | Wall,
    drift_pct: float = 4.0,
    *,
    angles: int | Sequence[float] = 12,
    pattern: str = "fixed",
    p_delta: bool = False,
    progress: Progress | None = None,
) -> PolarPushover:
    """Push a core in many directions of its plan, one after another.

    Args:
        frame: A nonlinear frame of a core, or a core, which gets the `recommended` model.
        drift_pct: The target of each pushover, in percent.
        angles: How many directions, evenly round the circle from x; or the angles, in degrees.
        pattern: The floor loads, as for `pushover`.
        p_delta: Whether the weights add to the overturning moment and to the twist.
        progress: A function that is called with the share of the work done, from 0 to 1.

    Returns:
        A `PolarPushover`, with the table `directions`. Its `plot` draws the strength in each
        direction, and `plot_drift_capacity` the drift capacity.

    Example:
        leg = {"shape": "leg", "thickness": 300, "concrete": "c", "steel": "s"}
        core = cw.Wall(
            units="SI",
            stories={"count": 3, "height": 3200},
            concrete={"c": {"fc": 30}},
            steel={"s": {"fy": 420}},
            section={"w": leg | {"ratios": {"vertical": 0.005, "horizontal": 0.005}}},
            pier=[{"path": [[2000, 0], [0, 0], [0, 3000], [2000, 3000]], "section": "w"}],
        )
        result = cw.polar_pushover(core, drift_pct=0.5, angles=4)
        print(result.directions)
        result.plot(), result.plot_drift_capacity()
    """
    frame = as_frame(frame)
    wall = frame.wall
    with located(wall.source):
        if not frame.structure.sways_two_ways:
            problem = "a polar pushover is for a core with legs in two directions."
            raise InputError(f"{problem} Push this wall to the right and to the left.")
        directions = _angles(angles)
    runs = []
    for angle in directions:
        runs.append(pushover(frame, drift_pct, angle=angle, pattern=pattern, p_delta=p_delta))
        if progress:
            progress(len(runs) / len(directions))

    rows = [
        {name: getattr(run, name) for name in _FIELDS} | {"reached_drift_pct": run.drift_pct[-1]}
        for run in runs
    ]
    weakest = min(runs, key=lambda run: float(f"{run.peak_base_shear:.{_DIGITS}g}"))
    failed = [run for run in runs if run.drift_capacity_pct]
    brittlest = min(
        failed, key=lambda run: round(run.drift_capacity_pct or 0, _DIGITS), default=None
    )
    has_stalled = any(run.status == "not_converged" for run in runs)
    directions_table = table_of_rows(wall.units, rows, {})
    directions_table.attrs["units"] = {"angle": "deg", "peak_base_shear": FORCE.label(wall.units)}
    return PolarPushover(
        name=wall.name,
        units=wall.units,
        status="not_converged" if has_stalled else "completed",
        notes=_notes(runs),
        model=frame.model,
        p_delta=p_delta,
        least_base_shear=weakest.peak_base_shear,
        weakest_angle=weakest.angle or 0.0,
        least_drift_capacity_pct=brittlest.drift_capacity_pct if brittlest else None,
        least_ductile_angle=brittlest.angle if brittlest else None,
        directions=directions_table,
        runs=tuple(runs),
    )


def _angles(given: int | Sequence[float]) -> list[float]:
    if isinstance(given, int):
        require_between("angles", given, 1, _MOST_ANGLES)
        return [360 * index / given for index in range(given)]
    is_list = isinstance(given, Sequence | np.ndarray) and not isinstance(given, str)
    if not is_list or not 0 < len(given) <= _MOST_ANGLES:
        raise InputError("needs a count, or a list of degrees such as [0, 45, 90].", "angles")
    for angle in given:
        require_between("angles", angle, -360, 360)
    return [float(angle) for angle in given]


def _notes(runs: list[Pushover]) -> tuple[str, ...]:
    """Those that every direction shares; then the worst of each other kind, with its angle."""
    shared = [note for note in runs[0].notes if all(note in run.notes for run in runs)]
    worst: dict[object, Note] = {}
    for run in runs:
        for note in (note for note in run.notes if note not in shared):
            kind = kind_of(note)
            own = Note(f"At {run.angle:g}°: {note}", kind, getattr(note, "severity", 0.0))
            key = note if kind is NoteKind.OTHER else kind
            if key not in worst or own.severity > worst[key].severity:
                worst[key] = own
    return (*shared, *worst.values())
