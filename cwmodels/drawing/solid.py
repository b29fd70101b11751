"""Axes in three dimensions."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from mpl_toolkits.mplot3d import Axes3D


def solid_axes(ax: Axes) -> Axes3D:
    """The axes themselves if they have three dimensions; else new ones that take their place."""
    if ax.name == "3d":
        return ax
    figure = ax.figure
    place = ax.get_subplotspec()
    box = ax.get_position().bounds
    ax.remove()
    if place is None:
        return figure.add_axes(box, projection="3d")
    return figure.add_subplot(place, projection="3d")
