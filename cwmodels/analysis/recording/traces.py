"""A result that holds the outputs that were asked for, and their plots."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cwmodels.analysis.recording.support_forces import ResultWithBasement
from cwmodels.drawing.style import finish, line, marks
from cwmodels.errors import InputError
from cwmodels.results import Document, Plots, hidden, jsonable
from cwmodels.wall.units import FORCE, LENGTH, MOMENT, STRESS, labelled

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ResultWithOutputs(ResultWithBasement):
    """A result that may hold more, if its analysis was given `outputs`."""

    _asked: dict[str, pd.DataFrame] = hidden()

    def tables(self) -> dict[str, pd.DataFrame]:
        return super().tables() | self._asked

    def to_dict(self) -> Document:
        return super().to_dict() | jsonable(self._asked)

    def _on_request(self) -> dict[str, pd.DataFrame]:
        return self._asked

    def _table(self, name: str, request: str) -> pd.DataFrame:
        if name not in self._asked:
            raise InputError(f"was not recorded. Run again with outputs=[{request}].", name)
        return self._asked[name]

    @property
    def fibers(self) -> pd.DataFrame:
        """Each requested fiber's strain and stress by step, tension positive, gravity included."""
        return self._table("fibers", 'cw.Fiber(cw.PierAt(1, 1), "left")')

    @property
    def hysteresis(self) -> pd.DataFrame:
        """The shear and chord rotation of each requested beam, by step."""
        return self._table("hysteresis", "cw.BeamAt(1, 1)")

    @property
    def story_forces(self) -> pd.DataFrame:
        """The largest shear in each story, and the largest overturning moment at its foot."""
        return self._table("story_forces", '"story_forces"')

    @property
    def pier_forces(self) -> pd.DataFrame:
        """The largest shear, moment, tension and compression at the foot of each pier's stories."""
        return self._table("pier_forces", '"story_forces"')

    @property
    def leg_forces(self) -> pd.DataFrame:
        """The same for each leg of a core, in the leg's own plane."""
        return self._table("leg_forces", '"story_forces"')

    @property
    def edge_strains(self) -> pd.DataFrame:
        """The largest tensile and compressive strain at either end of each pier's stories' feet."""
        return self._table("edge_strains", '"edge_strains"')

    def plot_fibers(self, ax: Axes | None = None) -> Axes:
        """Draw stress against strain in each `Fiber` that was among the run's `outputs`.

        Args:
            ax: Matplotlib axes to draw on; a new figure if left out.

        Returns:
            The axes.

        Example:
            frame = cw.FiberBuilder("mvlem").build(cw.load("turgeon-cw1"))
            cw.pushover(frame, 0.5, outputs=[cw.Fiber(cw.PierAt(1, 1), "left")]).plot_fibers()
        """
        return self._draw_asked("fibers", self.fibers, ax)

    def plot_hysteresis(self, ax: Axes | None = None) -> Axes:
        """Draw shear against chord rotation in each `BeamAt` that was among the run's `outputs`.

        Args:
            ax: Matplotlib axes to draw on; a new figure if left out.

        Returns:
            The axes.

        Example:
            frame = cw.FiberBuilder("mvlem").build(cw.load("turgeon-cw1"))
            cw.cyclic(frame, [0.5], outputs=[cw.BeamAt(1, 2)]).plot_hysteresis()
        """
        return self._draw_asked("hysteresis", self.hysteresis, ax)

    def plot_story_shears(self, ax: Axes | None = None) -> Axes:
        """Draw the largest shear in each story. "story_forces" must have been among the `outputs`.

        Args:
            ax: Matplotlib axes to draw on; a new figure if left out.

        Returns:
            The axes.

        Example:
            frame = cw.FiberBuilder("mvlem").build(cw.load("turgeon-cw1"))
            cw.pushover(frame, 0.5, outputs=["story_forces"]).plot_story_shears()
        """
        return self._draw_asked("story_shears", self.story_forces, ax)

    def plot_story_moments(self, ax: Axes | None = None) -> Axes:
        """Draw the largest overturning moments. "story_forces" must have been among the `outputs`.

        Args:
            ax: Matplotlib axes to draw on; a new figure if left out.

        Returns:
            The axes.

        Example:
            frame = cw.FiberBuilder("mvlem").build(cw.load("turgeon-cw1"))
            cw.pushover(frame, 0.5, outputs=["story_forces"]).plot_story_moments()
        """
        return self._draw_asked("story_moments", self.story_forces, ax)

    def _draw_asked(self, kind: str, recorded: pd.DataFrame, ax: Axes | None) -> Axes:
        """The caller reads `recorded` first, which raises a clear error if it is missing."""
        return self._draw(kind, ax)

    def _plots(self) -> Plots:
        plots: Plots = {}
        if "fibers" in self._asked:
            plots["fibers"] = self._draw_fibers
        if "hysteresis" in self._asked:
            plots["hysteresis"] = self._draw_hysteresis
        if "story_forces" in self._asked:
            plots["story_shears"] = self._draw_shears
            plots["story_moments"] = self._draw_moments
        return plots

    def _draw_fibers(self, ax: Axes) -> None:
        by_fiber = self.fibers.groupby(["member", "material", "x"], sort=False)
        for index, ((member, material, x), rows) in enumerate(by_fiber):
            label = f"{member}: {material} at {x:.4g} {LENGTH.label(self.units)}"
            ax.plot(100 * rows["strain"], rows["stress"], **line(index, linewidth=1, label=label))
        finish(ax, "Strain (%)", labelled("Stress", STRESS, self.units), self.name)

    def _draw_hysteresis(self, ax: Axes) -> None:
        for index, ((bay, floor), rows) in enumerate(self.hysteresis.groupby(["bay", "floor"])):
            style = line(index, linewidth=1, label=f"bay {bay}, floor {floor}")
            ax.plot(rows["chord_rotation"], rows["shear"], **style)
        finish(ax, "Chord rotation (rad)", labelled("Beam shear", FORCE, self.units), self.name)

    def _draw_shears(self, ax: Axes) -> None:
        edges = np.arange(len(self.story_forces) + 1)
        shears = {"all piers": self.story_forces["shear"]} | {
            f"pier {number}": rows["shear"] for number, rows in self.pier_forces.groupby("pier")
        }
        if "shear_across" in self.story_forces:
            shears["all piers, across"] = self.story_forces["shear_across"]
        for index, (label, values) in enumerate(shears.items()):
            style = line(index, label=label)
            ax.stairs(values, edges, orientation="horizontal", baseline=None, **style)
        self._finish_profile(ax, labelled("Largest story shear", FORCE, self.units))

    def _draw_moments(self, ax: Axes) -> None:
        moments = self.story_forces.filter(like="overturning_moment")
        self._draw_both_ways(ax, moments.reindex(range(len(moments) + 1), fill_value=0))
        self._finish_profile(ax, labelled("Largest overturning moment", MOMENT, self.units))

    def _draw_both_ways(self, ax: Axes, by_floor: pd.DataFrame) -> None:
        """One column for a plane wall; those along and across for a core."""
        labels = ("along", "across") if len(by_floor.columns) > 1 else ("",)
        for index, (label, column) in enumerate(zip(labels, by_floor, strict=True)):
            style = marks(index, linestyle="-", label=label)
            ax.plot(by_floor[column], range(len(by_floor)), **style)

    def _finish_profile(self, ax: Axes, label: str) -> None:
        ax.set_xlim(0, 1.1 * ax.dataLim.xmax or 1)
        ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        finish(ax, label, "Floor", self.name)
