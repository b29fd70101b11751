"""Elastic cores against an independent model of shells, in plain OpenSeesPy.

python benchmarks/core_shells.py [--store] [CORE.toml ...]

With no files it takes the cores in tests/inputs/cores; `--store` rewrites their shell results.

The shells are ShellDKGQ on the centre lines, at gross stiffness, on a fixed base. Beams are shells
too, with their tops at the floor. Floors are rigid in their plane at the walls' nodes. Only the
geometry, the moduli and the weights come from cwmodels.
"""

import argparse
import json
import math
import os
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

import cwmodels as cw
from cwmodels.engine.loader import load_opensees
from cwmodels.wall.core.plan import CentreLine, CoreLeg, Opening
from cwmodels.wall.geometry.plan import Point
from cwmodels.wall.model import structure_of
from cwmodels.wall.structure import Structure
from cwmodels.wall.units import FORCE, GRAVITY, LENGTH, MM, ROTATIONAL_STIFFNESS

CORES = Path(__file__).parents[1] / "tests" / "inputs" / "cores"
STORED = CORES / "shells.json"
MODES = 6
POISSON = 0.25  # so that G = 0.4 E
COARSE_SIZE = 700 * MM
_FEWEST_DIVISIONS = 2  # between two lines of the mesh, so that a beam is never one shell deep
_DIGITS = 2  # of an inch: nearer nodes are one node
_DIRECTIONS = (1, 2, 6)  # the degrees of freedom of a floor: x, y and twist
_SOLVER = "Mumps"
_ABOUT = (
    "Computed by benchmarks/core_shells.py: our own shell model, not a published or measured "
    "result. Periods are in s. Stiffnesses are for a load at the roof's mass centre alone, in "
    "kN/mm and kN-m/rad."
)


class Response(NamedTuple):
    """Stiffnesses are at the roof's mass centre, under a load there, in the wall's own units."""

    periods: list[float]
    stiffness_x: float
    stiffness_y: float
    twist_stiffness: float


def _divided(marks: list[float], size: float, refinement: int) -> list[float]:
    """Every mark, and equal steps between them. Each refinement divides the same coarse steps."""
    apart = sorted({round(mark, _DIGITS): mark for mark in marks}.values())
    points = apart[:1]
    for start, end in pairwise(apart):
        steps = refinement * max(math.ceil((end - start) / size), _FEWEST_DIVISIONS)
        points += np.linspace(start, end, steps + 1)[1:].tolist()
    return points


def _on_centre_line(leg: CoreLeg, point: Point) -> Point:
    return leg.at(min(max(leg.local(point).x, 0.0), leg.length))


def _beam_line(structure: Structure, opening: Opening, floor: int) -> CentreLine:
    """A beam that enters the side of a leg runs on to that leg's centre line."""
    first, second = (structure.core.legs[index] for index in opening.legs[floor])
    return CentreLine(_on_centre_line(first, opening.start), _on_centre_line(second, opening.end))


class ShellModel:
    """One mesh of a core, defined in the engine. Units are kips and inches."""

    def __init__(self, structure: Structure, size: float, refinement: int) -> None:
        self._structure = structure
        self._size = size
        self._refinement = refinement
        self._nodes: dict[tuple[float, ...], int] = {}
        self._sections: dict[tuple[float, float], int] = {}
        self._node_tags = count(1)
        self._element_tags = count(1)
        self._beams = [
            (_beam_line(structure, structure.core.openings[bay], floor), floor, beam)
            for bay, floor, beam in structure.beams()
        ]
        self._ops = load_opensees()
        self._ops.logFile(os.devnull, "-noEcho")
        self._ops.wipe()
        self._ops.model("basic", "-ndm", 3, "-ndf", 6)
        self._floor_nodes = [self._add_story(story) for story in range(structure.stories)]

    def _node(self, point: Point, level: float) -> int:
        # The shift keeps round numbers away from the edge between two keys.
        key = tuple(round(value + math.pi, _DIGITS) for value in (*point, level))
        if key not in self._nodes:
            self._nodes[key] = next(self._node_tags)
            self._ops.node(self._nodes[key], *point, level)
            if level == 0:
                self._ops.fix(self._nodes[key], 1, 1, 1, 1, 1, 1)
        return self._nodes[key]

    def _section(self, modulus: float, thickness: float) -> int:
        if (modulus, thickness) not in self._sections:
            tag = len(self._sections) + 1
            self._sections[modulus, thickness] = tag
            self._ops.section("ElasticMembranePlateSection", tag, modulus, POISSON, thickness, 0.0)
        return self._sections[modulus, thickness]

    def _add_panel(
        self, line: CentreLine, marks: list[float], levels: list[float], section: int
    ) -> list[int]:
        """Returns the nodes along its top."""
        stations = _divided([0.0, line.length, *marks], self._size, self._refinement)
        rows = [[self._node(line.at(x), level) for x in stations] for level in levels]
        for below, above in pairwise(rows):
            for left, right in pairwise(range(len(stations))):
                corners = (below[left], below[right], above[right], above[left])
                self._ops.element("ShellDKGQ", next(self._element_tags), *corners, section)
        return rows[-1]

    def _marks_on(self, leg: CoreLeg) -> list[float]:
        """Where other legs and beams meet it."""
        points = {joint.point for joint in self._structure.core.joints}
        points |= {end for line, *_ in self._beams for end in (line.start, line.end)}
        return [leg.local(point).x for point in points if leg.distance_to(point) < 10**-_DIGITS]

    def _add_story(self, story: int) -> int:
        """Returns the node of the floor above it."""
        structure = self._structure
        foot = (0.0, *structure.levels)[story]
        top = structure.levels[story]
        beams = [(line, beam) for line, floor, beam in self._beams if floor == story]
        soffits = [top - beam.depth for _, beam in beams]
        levels = _divided([foot, top, *soffits], self._size, self._refinement)
        on_floor: set[int] = set()
        for leg in structure.core.legs:
            if wall := leg.sections.get(story):
                section = self._section(wall.concrete.modulus, wall.web_thickness)
                on_floor.update(self._add_panel(leg, self._marks_on(leg), levels, section))
        for (line, beam), soffit in zip(beams, soffits, strict=True):
            if beam.shape:
                raise ValueError("The shell model has no steel beams.")
            section = self._section(beam.modulus, beam.section.web_thickness)
            self._add_panel(line, [], [z for z in levels if z > soffit - 10**-_DIGITS], section)
        return self._add_floor(story, sorted(on_floor))

    def _add_floor(self, story: int, followers: list[int]) -> int:
        structure = self._structure
        floor = structure.core.floors[story]
        mass = structure.weights[story] / GRAVITY
        node = next(self._node_tags)
        self._ops.node(node, *floor.centre, structure.levels[story])
        self._ops.fix(node, 0, 0, 1, 1, 1, 0)
        self._ops.mass(node, mass, mass, 0.0, 0.0, 0.0, mass * floor.radius**2)
        self._ops.rigidDiaphragm(3, node, *followers)
        return node

    def solve(self) -> np.ndarray:
        """The periods, and then the roof's flexibility along x, along y and in twist."""
        ops = self._ops
        ops.constraints("Transformation")
        ops.numberer("Plain")
        ops.system(_SOLVER)
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        ops.timeSeries("Constant", 1)
        periods = self._periods()
        roof = [(self._floor_nodes[-1], direction) for direction in _DIRECTIONS]
        flexibilities = self._flexibility(roof).diagonal()
        ops.wipe()
        return np.array([*periods, *flexibilities])

    def _periods(self) -> np.ndarray:
        freedoms = [(node, direction) for node in self._floor_nodes for direction in _DIRECTIONS]
        if len(freedoms) > 2 * MODES:
            return 2 * np.pi / np.sqrt(self._ops.eigen(MODES))
        # The engine's eigen solver fails with so few masses.
        roots = np.sqrt([self._ops.nodeMass(*freedom) for freedom in freedoms])
        squares = np.linalg.eigvalsh(np.outer(roots, roots) * self._flexibility(freedoms))
        return 2 * np.pi * np.sqrt(squares[::-1][:MODES])

    def _flexibility(self, freedoms: list[tuple[int, int]]) -> np.ndarray:
        """The matrix of some nodes and directions, from a unit load on each."""
        ops = self._ops
        rows = []
        for node, direction in freedoms:
            ops.pattern("Plain", 1, 1)
            ops.load(node, *(float(dof == direction) for dof in range(1, 7)))
            if ops.analyze(1) != 0:
                raise RuntimeError("the shell model could not be solved")
            rows.append([ops.nodeDisp(*freedom) for freedom in freedoms])
            ops.remove("loadPattern", 1)
        return np.array(rows)


def shell_response(wall: cw.Wall, size: float = COARSE_SIZE) -> Response:
    """From two meshes. Beam corners converge at first order, so it is 2 x fine - coarse."""
    structure = structure_of(wall)
    if structure.basement or structure.on_springs or structure.core.line is not None:
        raise ValueError("The shell model needs a fixed base, and legs that are not on one line.")
    coarse, fine = (ShellModel(structure, size, refinement).solve() for refinement in (1, 2))
    *periods, along_x, along_y, twist = (2 * fine - coarse).tolist()
    unit_stiffness = FORCE.express(1.0, wall.units) / LENGTH.express(1.0, wall.units)
    return Response(
        periods,
        unit_stiffness / along_x,
        unit_stiffness / along_y,
        ROTATIONAL_STIFFNESS.express(1 / twist, wall.units),
    )


def product_response(wall: cw.Wall) -> Response:
    roof_only = [0.0] * (wall.stories.count - 1) + [1.0]
    frame = cw.ElasticBuilder("gross").build(wall.replace({"loading.pattern": roof_only}))
    along_x, along_y = (cw.static(frame, 1.0, angle=angle) for angle in (0, 90))
    periods = list(cw.modal(frame, MODES).periods)
    return Response(periods, along_x.stiffness, along_y.stiffness, along_x.twist_stiffness)


def errors_pct(response: Response, reference: Response) -> np.ndarray:
    """Of each period, and then of each stiffness."""
    values, references = ([*periods, *rest] for periods, *rest in (response, reference))
    return 100 * (np.divide(values, references) - 1)


def _store(responses: dict[str, Response]) -> None:
    lines = [f' "about": {json.dumps(_ABOUT)}']
    for name, response in responses.items():
        rounded = json.loads(
            json.dumps(response._asdict()), parse_float=lambda text: float(f"{float(text):.4g}")
        )
        lines.append(f' "{name}": {json.dumps(rounded)}')
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description="Elastic cores against shells.")
    parser.add_argument("cores", nargs="*", type=Path)
    parser.add_argument("--store", action="store_true")
    arguments = parser.parse_args()
    if arguments.store and arguments.cores:
        parser.error("--store is for the cores in the tests. Give no files with it.")
    headings = [f"T{mode + 1}" for mode in range(MODES)] + ["Kx", "Ky", "Ktwist"]
    print(f"{'Error, %':<16}", *(f"{heading:>6}" for heading in headings))
    responses = {}
    for path in arguments.cores or sorted(CORES.glob("*.toml")):
        wall = cw.load(path)
        responses[path.stem] = shell_response(wall)
        errors = errors_pct(product_response(wall), responses[path.stem])
        print(f"{path.stem:<16}", *(f"{error:+6.1f}" for error in errors), flush=True)
    if arguments.store:
        _store(responses)


if __name__ == "__main__":
    main()
