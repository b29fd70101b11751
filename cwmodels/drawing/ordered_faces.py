"""Faces and lines in three dimensions, painted in an order that the caller knows to be right."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import PolyCollection
from mpl_toolkits.mplot3d.proj3d import proj_transform

Shape = tuple[np.ndarray, tuple[float, ...] | None]
"""Rows of x, y and z, and a colour. A shape with no colour is a line."""

_LINE_COLOUR = "#444444"
_LINE_WIDTH = 0.4  # points. A face has an edge of its own colour, which hides the seams


class OrderedFaces(PolyCollection):
    def __init__(self, shapes: Sequence[Shape]) -> None:
        super().__init__(
            [],
            facecolors=[colour or "none" for _, colour in shapes],
            edgecolors=[colour or _LINE_COLOUR for _, colour in shapes],
            linewidths=_LINE_WIDTH,
            zorder=1,
        )
        self._points = np.vstack([points for points, _ in shapes])
        self._ends = np.cumsum([len(points) for points, _ in shapes])

    def do_3d_projection(self) -> float:
        """Matplotlib calls this before it draws, and expects the depth of the nearest point."""
        x, y, depth = proj_transform(*self._points.T, self.axes.M)  # type: ignore[union-attr]
        self.set_verts(np.split(np.column_stack((x, y)), self._ends[:-1]), closed=False)
        return float(depth.min())
