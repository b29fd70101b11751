"""A whole pier of a core, bent about any axis, by plane-sections analysis."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from cwmodels.mechanics.materials.confinement import ConcreteCurve
from cwmodels.mechanics.sections.fibers import concrete_stress, steel_stress, strips
from cwmodels.mechanics.sections.plane_sections import CONFINEMENT, FiberSection
from cwmodels.wall.core.plan import CoreLeg, centroid_of, cross, dot, unit_vector
from cwmodels.wall.core.projection import project
from cwmodels.wall.geometry.cross_section import Core, CrossSection
from cwmodels.wall.geometry.plan import Point
from cwmodels.wall.schema.materials import Steel

Material = TypeVar("Material", ConcreteCurve, Steel)

_STRIPS_IN_A_LEG = 80
_SLICES_ACROSS = 12  # a flange's neutral axis often lies within its thickness

_Fibers = list[tuple[float, float, float]]
"""The x, the y and the area of each."""


class PierFibers:
    """A pier's fibers in one story, at their places in plan, measured from its centroid."""

    def __init__(
        self,
        legs: Sequence[CoreLeg],
        story: int,
        confinement: str = "kent-park",
        hardening: bool = True,
    ) -> None:
        self.legs = list(legs)
        self.story = story
        self.hardening = hardening
        self.centroid = centroid_of(self.legs, story)
        concrete: dict[ConcreteCurve, _Fibers] = defaultdict(list)
        steel: dict[Steel, _Fibers] = defaultdict(list)
        corners: list[Point] = []
        for leg in legs:
            section = leg.sections[story]
            section.require_bars("a strength")
            corners += leg.outline(section.web_thickness)
            for x, y, area, core in _concrete_fibers(section):
                law = CONFINEMENT[confinement](
                    section.concrete, None if confinement == "none" else core
                )
                concrete[law].append((*leg.at(x, y), area))
            for bar in section.plan.bars:
                steel[bar.steel].append((*leg.at(bar.x, bar.y), bar.area))
        origin = np.array([*self.centroid, 0.0])
        self.concrete = {law: np.array(rows) - origin for law, rows in concrete.items()}
        self.steel = {kind: np.array(rows) - origin for kind, rows in steel.items()}
        self.corners = np.array(corners) - self.centroid

    def facing(self, angle: float) -> "BentPier":
        """Bent so as to compress the side that lies at an angle from x, in degrees."""
        return BentPier(self, unit_vector(angle))


def _concrete_fibers(section: CrossSection) -> Iterator[tuple[float, float, float, Core | None]]:
    """The x, y, area and core of each. A core lies in the middle of the thickness."""
    thickness = section.web_thickness
    edges = np.linspace(-thickness / 2, thickness / 2, _SLICES_ACROSS + 1)
    middles = ((edges[1:] + edges[:-1]) / 2).tolist()
    width = thickness / _SLICES_ACROSS
    for strip in strips(section, section.length / _STRIPS_IN_A_LEG):
        half_core = strip.core_share * thickness / 2
        confined_widths = np.diff(edges.clip(-half_core, half_core)).tolist()
        for y, confined in zip(middles, confined_widths, strict=True):
            if confined > 0:
                yield strip.middle, y, strip.length * confined, strip.core
            if confined < width:
                yield strip.middle, y, strip.length * (width - confined), None
    for bar in section.plan.bars:  # bars take the place of the concrete round them
        yield bar.x, bar.y, -bar.area, section.core_at(bar.x)


class BentPier(FiberSection):
    """A pier whose neutral axis is square to one direction. Its `section` is seen along that."""

    def __init__(self, fibers: PierFibers, axis: Point) -> None:
        self.section = project(fibers.legs, fibers.story, axis).section
        self.hardening = fibers.hardening
        self._fibers = fibers
        self._axis = axis
        edges = [dot(Point(*corner), axis) for corner in fibers.corners]
        self.length = max(edges) - min(edges)
        self.centroid = -min(edges)
        self._concrete = self._columns(fibers.concrete)
        self._steel = self._columns(fibers.steel)

    def _columns(
        self, fibers: dict[Material, np.ndarray]
    ) -> list[tuple[Material, np.ndarray, np.ndarray]]:
        return [
            (material, rows[:, :2] @ self._axis + self.centroid, rows[:, 2])
            for material, rows in fibers.items()
        ]

    def resultants(self, edge_strain: float, curvature: float) -> np.ndarray:
        """The compression, then the two `moments`."""
        total = np.zeros(3)
        for law, position, area in self._concrete:
            stress = concrete_stress(law, edge_strain - curvature * (self.length - position))
            total += _resultants(area * stress, self._fibers.concrete[law])
        for steel, position, area in self._steel:
            strain = edge_strain - curvature * (self.length - position)
            stress = steel_stress(steel, strain, self.hardening)
            total += _resultants(area * stress, self._fibers.steel[steel])
        return total

    def moments(self, edge_strain: float, curvature: float) -> Point:
        """The moments that compress the side towards x, and the side towards y."""
        return Point(*self.resultants(edge_strain, curvature)[1:].tolist())

    def moment_across(self, edge_strain: float, curvature: float) -> float:
        """The moment that compresses the side 90 degrees anticlockwise from the bent one."""
        return cross(self._axis, self.moments(edge_strain, curvature))

    def edge_strain_at_yield(self, curvature: float) -> float:
        """The greatest edge strain at which a bar has yielded in tension, at this curvature."""
        return max(
            curvature * (self.length - position.min()) - steel.yield_strain
            for steel, position, _ in self._steel
        )

    def yield_moments(self, axial: float) -> Point | None:
        """Those at which a bar first yields, or else the concrete reaches its nominal strain."""
        state = self.first_yield(axial) or self.nominal(axial)
        if state is None:
            return None
        curvature, _ = state
        edge_strain = self.edge_strain(curvature, axial, start=-curvature * self.length)
        return None if edge_strain is None else self.moments(edge_strain, curvature)


def _resultants(forces: np.ndarray, fibers: np.ndarray) -> np.ndarray:
    return np.array([forces.sum(), *(forces @ fibers[:, :2])])
