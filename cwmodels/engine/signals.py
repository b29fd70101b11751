"""What can be read from the engine after a step, by name, and sums of such readings."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from cwmodels.engine.leaps import Query
from cwmodels.engine.stepping import ACROSS, PITCH, RISE, ROLL, SWAY, TURN, TWIST, UP


class Signal(dict[tuple[Query, int], float]):
    """A weighted sum of readings, each a query and a position in its answer. Frames share them."""

    def __add__(self, other: "Signal") -> "Signal":
        summed = Signal(self)
        for key, weight in other.items():
            summed[key] = summed.get(key, 0.0) + weight
        return summed

    def __mul__(self, factor: float) -> "Signal":
        return Signal({key: value * factor for key, value in self.items()})

    def __truediv__(self, divisor: float) -> "Signal":
        return self * (1 / divisor)

    def __neg__(self) -> "Signal":
        return Signal({key: -weight for key, weight in self.items()})

    def __sub__(self, other: "Signal") -> "Signal":
        summed = Signal(self)
        for key, weight in other.items():
            summed[key] = summed.get(key, 0.0) - weight
        return summed


class Motion(NamedTuple):
    """To the right, upward and anticlockwise."""

    sway: Signal
    rise: Signal
    turn: Signal


class NodeForces(NamedTuple):
    """On an element: to the right, upward and anticlockwise."""

    horizontal: Signal
    vertical: Signal
    moment: Signal


class EndForces(NamedTuple):
    start: NodeForces
    end: NodeForces


class SectionStrains(NamedTuple):
    axial: Signal
    curvature: Signal
    shear: Signal


def reading(query: Query, position: int) -> Signal:
    return Signal({(query, position): 1.0})


def _three(query: Query, first: int = 0) -> list[Signal]:
    return [reading(query, position) for position in range(first, first + 3)]


@lru_cache(maxsize=1024)
def displacement(node: int) -> Motion:
    return Motion(*_three(("nodeDisp", node)))


def acceleration(node: int) -> Motion:
    """Relative to the ground."""
    return Motion(*_three(("nodeAccel", node)))


@lru_cache(maxsize=1024)
def end_forces(element: int) -> EndForces:
    query = ("eleForce", element)
    return EndForces(NodeForces(*_three(query)), NodeForces(*_three(query, 3)))


def section_strains(element: int, point: int) -> SectionStrains:
    """At one integration point of a force-based element."""
    return SectionStrains(*_three(("eleResponse", element, "section", str(point), "deformation")))


_NODE_WIDTH = 6  # degrees of freedom, in a core


class Plane(NamedTuple):
    """An upright plane in a core's model, in which readings are those of a plane wall.

    Its "right" has this cosine and sine from the model's X.
    """

    cosine: float
    sine: float

    def components(self, direction: int) -> list[tuple[int, float]]:
        """The core's degrees of freedom, with their weights, that make one of the plane's."""
        weights = {
            SWAY: ((SWAY, self.cosine), (ACROSS, self.sine)),
            RISE: ((UP, 1.0),),
            TURN: ((ROLL, self.sine), (PITCH, -self.cosine)),
        }
        return [(dof, weight) for dof, weight in weights[direction] if weight]

    def _three(self, query: Query, first: int = 0) -> list[Signal]:
        return [
            Signal({(query, first + dof - 1): weight for dof, weight in self.components(direction)})
            for direction in (SWAY, RISE, TURN)
        ]

    def displacement(self, node: int) -> Motion:
        return Motion(*self._three(("nodeDisp", node)))

    def acceleration(self, node: int) -> Motion:
        return Motion(*self._three(("nodeAccel", node)))

    def end_forces(self, element: int) -> EndForces:
        query = ("eleForce", element)
        start = NodeForces(*self._three(query))
        return EndForces(start, NodeForces(*self._three(query, _NODE_WIDTH)))

    @property
    def across(self) -> "Plane":
        """The plane at 90 degrees anticlockwise, seen from above."""
        return Plane(-self.sine, self.cosine)


ALONG_LOAD = Plane(1.0, 0.0)
ACROSS_LOAD = Plane(0.0, 1.0)


def twist(node: int) -> Signal:
    """Of a core's node, anticlockwise from above."""
    return reading(("nodeDisp", node), TWIST - 1)


def start_torque(element: int) -> Signal:
    """On the first end of a core's element, anticlockwise from above."""
    return reading(("eleForce", element), TWIST - 1)


def total(signals: Iterable[Signal]) -> Signal:
    """Their sum, made in one pass."""
    summed = Signal()
    for signal in signals:
        for key, weight in signal.items():
            summed[key] = summed.get(key, 0.0) + weight
    return summed
