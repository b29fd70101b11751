"""A core under a record pair, as a careful engineer models it with MVLEM_3D: the speed baseline.

Its material laws, strips, mesh, shear stiffness and beam hinges are those of the `mvlem` model, so
that only the element and the solution differ. Panels share their corner nodes, so legs and beams
must meet at the legs' ends. The base is fixed. Units are kips, inches and seconds.
"""

import os
import tempfile
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

import cwmodels as cw
from cwmodels.builders.core_floors import leaning_column
from cwmodels.builders.fiber_layout import Lines, vertical_lines
from cwmodels.builders.leg_element import CRACKED_PLATE
from cwmodels.builders.members import Segment, Span
from cwmodels.engine.loader import load_opensees
from cwmodels.motions.record_pair import RecordPair
from cwmodels.wall.geometry.plan import Point
from cwmodels.wall.units import GRAVITY, LENGTH

# The plate's stiffness goes with the cube of the thickness.
THICKNESS_MODIFIER = CRACKED_PLATE ** (1 / 3)
POISSON = 0.25  # so that G = 0.4 E
NUMBERER = "Plain"
SYSTEM = "ProfileSPD"
_CRACKED_BEAM_FLEXURE = 0.15  # of the gross stiffness, as in the `mvlem` model
_TOLERANCE_FACTOR = 10  # on the frame's, as in `cw.history`
_MOST_ITERATIONS = 25
_GRAVITY_STEPS = 10
_SUBSTEPS = 10
_DIGITS = 3  # of an inch: nearer nodes are one node
_X, _Y = 1, 2  # degrees of freedom


class Panel(NamedTuple):
    segment: Segment
    lines: Lines
    shear_material: int
    pivot: float


class Hinge(NamedTuple):
    span: Span
    shear_material: int
    bending_material: int


@dataclass
class Parts:
    """What the baseline takes from the `mvlem` model. The frame's commands hold the materials."""

    frame: cw.Frame = field(init=False)
    panels: list[Panel] = field(default_factory=list)
    hinges: list[Hinge] = field(default_factory=list)


def parts_of(wall: cw.Wall) -> Parts:
    parts = Parts()

    class Noted(cw.member_model("mvlem")):
        def line_element(self, segment, shear, pivot):
            materials = self._material_tags(segment)
            lines = vertical_lines(self.model, segment, self.strips(segment), *materials)
            _, rigidity = shear  # MVLEM_3D takes force against slip, not against strain
            spring = self.model.material("Elastic", rigidity / segment.length)
            parts.panels.append(Panel(segment, lines, spring, pivot))
            return super().line_element(segment, shear, pivot)

        def hinged_beam(self, span, shear):
            flexural = _CRACKED_BEAM_FLEXURE * span.beam.flexural_rigidity
            bending = self.model.material("Elastic", flexural / span.beam.span)
            parts.hinges.append(Hinge(span, self.model.material(*shear), bending))
            return super().hinged_beam(span, shear)

    parts.frame = cw.FiberBuilder(Noted).build(wall)
    return parts


def _key(*coordinates: float) -> tuple[float, ...]:
    return tuple(round(value, _DIGITS) for value in coordinates)


class PanelModel:
    """The core, defined in the engine. Tags rise level by level, which keeps the matrix narrow."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._structure = parts.frame.structure
        self._nodes: dict[tuple[float, ...], int] = {}
        self._node_tags = count(1)
        self._element_tags = count(1)
        self._floor_nodes: list[int] = []
        self._base_panels: list[int] = []
        self.ops = load_opensees()
        self.ops.logFile(os.devnull, "-noEcho")
        self.ops.wipe()
        self.ops.model("basic", "-ndm", 3, "-ndf", 6)
        for name, *arguments in parts.frame.commands:
            if name == "uniaxialMaterial":
                self.ops.uniaxialMaterial(*arguments)
        self._add_nodes()
        self._add_panels()
        self._add_beams()
        self._add_leaning_column()
        self._add_gravity()

    def _node(self, point: Point, level: float) -> int:
        return self._nodes[_key(level, *self._structure.in_model_axes(point))]

    def _new_node(self, x: float, y: float, level: float) -> int:
        node = next(self._node_tags)
        self.ops.node(node, x, y, level)
        if level == 0:
            self.ops.fix(node, 1, 1, 1, 1, 1, 1)
        return node

    def _add_nodes(self) -> None:
        structure = self._structure
        corners = {
            _key(level, *structure.in_model_axes(end))
            for segment, *_ in self._parts.panels
            for end in (segment.leg.start, segment.leg.end)
            for level in (segment.bottom, segment.bottom + segment.height)
        }
        floors = {_key(level): floor for floor, level in enumerate(structure.levels)}
        for level in sorted({level for level, *_ in corners}):
            on_level = sorted(corner for corner in corners if corner[0] == level)
            for corner in on_level:
                self._nodes[corner] = self._new_node(*corner[1:], level)
            if (level,) in floors:
                self._add_floor(floors[level,], level, [self._nodes[each] for each in on_level])

    def _add_floor(self, index: int, level: float, followers: list[int]) -> None:
        structure = self._structure
        floor = structure.core.floors[index]
        mass = structure.weights[index] / GRAVITY
        node = self._new_node(*structure.in_model_axes(floor.centre), level)
        self.ops.fix(node, 0, 0, 1, 1, 1, 0)
        self.ops.mass(node, mass, mass, 0.0, 0.0, 0.0, mass * floor.radius**2)
        self.ops.rigidDiaphragm(3, node, *followers)
        self._floor_nodes.append(node)

    def _add_panels(self) -> None:
        plate = ("-ThickMod", THICKNESS_MODIFIER, "-Poisson", POISSON)
        for segment, lines, shear, pivot in self._parts.panels:
            leg = segment.leg
            if any(
                point not in (leg.start, leg.end)
                for _, point in self._structure.core.joined_to(leg, segment.story)
            ):
                raise ValueError(f"Another leg meets the {leg} between its ends.")
            top = segment.bottom + segment.height
            corners = (
                self._node(leg.start, segment.bottom),
                self._node(leg.end, segment.bottom),
                self._node(leg.end, top),
                self._node(leg.start, top),
            )
            tag = next(self._element_tags)
            in_plane = (lines.size, *lines.lists, "-matShear", shear, "-CoR", pivot)
            self.ops.element("MVLEM_3D", tag, *corners, *in_plane, *plate)
            if segment.bottom == 0:
                self._base_panels.append(tag)

    def _add_beams(self) -> None:
        """The panels' own edge beams fix the ends, so no beam need be embedded in the walls."""
        structure = self._structure
        for span, shear, bending in self._parts.hinges:
            opening = structure.core.openings[span.bay]
            level = structure.levels[span.floor]
            ends = (self._node(opening.start, level), self._node(opening.end, level))
            along = np.subtract(*map(self.ops.nodeCoord, reversed(ends))).tolist()
            springs = ("-mat", shear, bending, "-dir", 2, 6)
            options = ("-orient", *along, 0.0, 0.0, 1.0, "-shearDist", 0.5, 0.5, "-doRayleigh")
            self.ops.element("twoNodeLink", next(self._element_tags), *ends, *springs, *options)

    def _add_leaning_column(self) -> None:
        """MVLEM_3D has no P-delta. A column of negative stiffness gives -P/h and -P r²/h."""
        structure = self._structure
        ground = self._new_node(*self.ops.nodeCoord(self._floor_nodes[0])[:2], 0.0)
        for story, ends in enumerate(pairwise([ground, *self._floor_nodes])):
            leaning = leaning_column(structure, story)
            height = structure.heights[story]
            inertia = leaning.stiffness * height**3 / 12
            polar = leaning.stiffness * leaning.radius_squared * height
            arms = []
            for node in ends:
                x, y, _ = self.ops.nodeCoord(node)
                arms += [leaning.centre.x - x, leaning.centre.y - y, 0.0]
            tag = next(self._element_tags)
            self.ops.geomTransf("Linear", tag, 0.0, 1.0, 0.0, "-jntOffset", *arms)
            section = (0.0, 1.0, 1.0, polar, inertia, inertia)
            self.ops.element("elasticBeamColumn", tag, *ends, *section, tag)

    def _add_gravity(self) -> None:
        structure = self._structure
        ops = self.ops
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for leg in structure.core.legs:
            pier = structure.piers[leg.pier]
            for floor, section in leg.sections.items():
                load = pier.gravity[floor] * section.area / pier.sections[floor].area
                for end in (leg.start, leg.end):
                    node = self._node(end, structure.levels[floor])
                    ops.load(node, 0.0, 0.0, -load / 2, 0.0, 0.0, 0.0)
        self._choose_solver()
        ops.integrator("LoadControl", 1 / _GRAVITY_STEPS)
        ops.analysis("Static")
        if ops.analyze(_GRAVITY_STEPS) != 0:
            raise RuntimeError("gravity failed")
        ops.loadConst("-time", 0.0)

    def _choose_solver(self) -> None:
        tolerance = _TOLERANCE_FACTOR * self._parts.frame.setup.tolerance
        self.ops.wipeAnalysis()
        self.ops.constraints("Transformation")
        self.ops.numberer(NUMBERER)
        self.ops.system(SYSTEM)
        self.ops.test("NormUnbalance", tolerance, _MOST_ITERATIONS)
        self.ops.algorithm("Newton")

    def _start_shaking(self) -> None:
        self._choose_solver()
        self.ops.integrator("Newmark", 0.5, 0.25)
        self.ops.analysis("Transient")

    def _damp(self, rayleigh: tuple[float, float]) -> None:
        """MVLEM_3D never updates its committed stiffness; clearing the factor makes it do so."""
        on_mass, on_stiffness = rayleigh
        self.ops.rayleigh(0.0, 0.0, 0.0, 0.0)
        self.ops.rayleigh(on_mass, 0.0, 0.0, on_stiffness)

    def _step(self, dt: float) -> bool:
        ops = self.ops
        if ops.analyze(1, dt) == 0:
            return True
        self._start_shaking()  # or tied nodes would move on from the failed iterate
        ops.algorithm("KrylovNewton")
        is_done = ops.analyze(_SUBSTEPS, dt / _SUBSTEPS) == 0
        ops.algorithm("Newton")
        return is_done

    def shake(self, pair: RecordPair, rayleigh: tuple[float, float]) -> np.ndarray:
        """The roof's sway along and across after each of the record's own steps."""
        ops = self.ops
        for direction, values in ((_X, pair.acceleration_g), (_Y, pair.across_g)):
            tag = 1 + direction
            ops.timeSeries("Path", tag, "-dt", pair.dt, "-values", *(GRAVITY * values).tolist())
            ops.pattern("UniformExcitation", tag, direction, "-accel", tag)
        self._start_shaking()
        at_rest = ops.nodeDisp(self._floor_nodes[-1])[:2]
        with tempfile.TemporaryDirectory() as folder:
            sways = f"{folder}/floors.out"
            bases = f"{folder}/bases.out"
            ops.recorder("Node", "-file", sways, "-node", *self._floor_nodes, "-dof", 1, 2, "disp")
            ops.recorder("Element", "-file", bases, "-ele", *self._base_panels, "globalForce")
            for step in range(pair.npts - 1):
                self._damp(rayleigh)
                if not self._step(pair.dt):
                    raise RuntimeError(f"the baseline did not converge at {step * pair.dt:.2f} s")
            ops.wipe()
            roof = np.loadtxt(sways)[:, -2:]
            np.loadtxt(bases)  # reading the base forces is part of the job that is timed
        return roof - at_rest


def history(parts: Parts, pair: RecordPair, rayleigh: tuple[float, float]) -> tuple[float, float]:
    """The peak roof displacements along and across, in the wall's own units."""
    peaks = np.abs(PanelModel(parts).shake(pair, rayleigh)).max(axis=0)
    along, across = (LENGTH.express(peak, parts.frame.wall.units) for peak in peaks.tolist())
    return along, across
