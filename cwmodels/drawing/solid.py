"""Axes in three dimensions."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from mpl_toolkits.mplot3d import Axes3D

_EMPTY_LINES = 4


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


def clear_upright_labels(ax: Axes3D) -> None:
    """Matplotlib centres the numbers of the upright axis on it, where long ones cross the line."""
    ax.zaxis.set_tick_params(pad=0)
    for label in ax.get_zticklabels():
        label.set_horizontalalignment("left")
    # Empty lines move the axis's name aside. `labelpad` would shrink with a slender box.
    ax.set_zlabel("\n" * _EMPTY_LINES + ax.get_zlabel(), verticalalignment="top")
