"""Each pier's plane sections, story by story, with their names and in the wall's own units."""

from typing import NamedTuple

from cwmodels.wall.flatten.arrangement import View
from cwmodels.wall.flatten.general import general_table
from cwmodels.wall.flatten.legs import Keys, SeenLeg, main_leg, seen_legs
from cwmodels.wall.flatten.shapes import shape_of, shaped_table
from cwmodels.wall.geometry.plan import Point
from cwmodels.wall.units import LENGTH, System

_DECIMALS = {"US": 3, "SI": 1}  # of a length
_SIGNIFICANT_DIGITS = 4  # of a bar's diameter, a spacing, a count or a ratio
_LENGTH_KEYS = ("length", "width", "thickness", "cover", "y", "at")
_SIZE_KEYS = ("bar", "hoop", "horizontal_bar", "spacing", "hoop_spacing", "horizontal_spacing")


class PlaneSection(NamedTuple):
    """One section of the plane wall, and the legs that it stands for."""

    name: str
    table: Keys
    legs: list[SeenLeg]


class SectionMaker:
    """Piers and stories with equal tables share one section."""

    def __init__(self, view: View, units: System, taken_names: set[str]) -> None:
        self._view = view
        self._units = units
        self._taken_names = set(taken_names)
        self.made: list[PlaneSection] = []

    def stack(self, pier: int) -> tuple[list[str], bool]:
        """The pier's section in each story, and whether the pier takes `mirror`."""
        forward = self._view.axis
        backward = Point(-forward.x, -forward.y)
        stories = range(self._view.structure.stories)
        # A tee or a channel has its flange on the left, so the pier may have to be turned.
        shapes = (shape_of(self._legs(pier, story, backward)) for story in stories)
        mirror = any(shape and shape.flange for shape in shapes)
        names: list[str] = []
        below = None
        for story in stories:
            standing = [(leg, leg.sections[story]) for leg in self._view.core.legs_of(pier, story)]
            if standing == below:
                names.append(names[-1])
            else:
                names.append(self._name(self._legs(pier, story, backward if mirror else forward)))
            below = standing
        return names, mirror

    def _legs(self, pier: int, story: int, axis: Point) -> list[SeenLeg]:
        return seen_legs(
            self._view.structure.file, self._view.core.legs_of(pier, story), story, axis
        )

    def _name(self, legs: list[SeenLeg]) -> str:
        file = self._view.structure.file
        table = _written(shaped_table(file, legs) or general_table(file, legs), self._units)
        for section in self.made:
            if section.table == table:
                return section.name
        name = stem = f"{main_leg(legs).section.name}_{table['shape']}"
        copies = 1
        while name in self._taken_names:
            copies += 1
            name = f"{stem}_{copies}"
        self._taken_names.add(name)
        self.made.append(PlaneSection(name, table, legs))
        return name


def written_length(inches: float, units: System) -> float:
    return round(LENGTH.express(inches, units), _DECIMALS[units])


def _written(table: Keys, units: System) -> Keys:
    """A table in inside units, as rounded numbers in the wall's own."""
    written = dict(table)
    for key, value in table.items():
        if isinstance(value, dict):
            written[key] = _written(value, units)
        elif isinstance(value, list):
            written[key] = [_written(each, units) for each in value]
        elif isinstance(value, float) and key in _LENGTH_KEYS:
            written[key] = written_length(value, units)
        elif isinstance(value, float):
            number = LENGTH.express(value, units) if key in _SIZE_KEYS else value
            written[key] = float(f"{number:.{_SIGNIFICANT_DIGITS}g}")
    return written
