"""Seeded cores of many plans, turned to any angle, which try the solver in three dimensions."""

import math
import random
from itertools import pairwise

from cwmodels import Wall

Point = tuple[float, float]
Layout = tuple[list[list], list[list[Point]]]
"""Each pier's path, and each beam's ends."""


def _two_channels(a: float, b: float, gap: float) -> Layout:
    paths = [[(s * gap, b), (s * a, b), (s * a, -b), (s * gap, -b)] for s in (-1, 1)]
    return paths, [[(-gap, y), (gap, y)] for y in (b, -b)]


def _four_ells(a: float, b: float, gap: float) -> Layout:
    corners = [(sx, sy) for sx in (-1, 1) for sy in (-1, 1)]
    paths = [[(sx * gap, sy * b), (sx * a, sy * b), (sx * a, sy * gap)] for sx, sy in corners]
    beams = [[(-gap, y), (gap, y)] for y in (b, -b)] + [[(x, -gap), (x, gap)] for x in (a, -a)]
    return paths, beams


def _box_and_i(a: float, b: float, gap: float) -> Layout:
    box = [(-a, -b), (-gap, -b), (-gap, b), (-a, b), (-a, -b)]
    middle = (gap + a) / 2
    flanges = [[(gap, y), (middle, y), (a, y)] for y in (-b, b)]
    beams = [[(-gap, y), (gap, y)] for y in (b, -b)]
    return [box, [*flanges, [(middle, -b), (middle, b)]]], beams


def _closed_channel(a: float, b: float, gap: float) -> Layout:
    """One pier, with a beam over its door."""
    path = [(gap, -b), (a, -b), (a, b), (-a, b), (-a, -b), (-gap, -b)]
    return [path], [[(-gap, -b), (gap, -b)]]


def _skewed(a: float, b: float, gap: float) -> Layout:
    west = [(-gap, b), (-0.7 * a, b), (-1.2 * a, -b), (-gap, -b)]
    east = [(gap, b), (a, b), (1.4 * a, 0.0), (a, -b), (gap, -b)]
    return [west, east], [[(-gap, y), (gap, y)] for y in (b, -b)]


def _tees_and_walls(a: float, b: float, gap: float) -> Layout:
    """Two T piers in line, and two lone walls beside them."""
    tees = [[[(s * a, -b), (s * a, b)], [(s * a, 0.0), (s * gap, 0.0)]] for s in (-1, 1)]
    walls = [[(-a / 2, y), (a / 2, y)] for y in (-1.5 * b, 1.5 * b)]
    return tees + walls, [[(-gap, 0.0), (gap, 0.0)]]


_LAYOUTS = (_two_channels, _four_ells, _box_and_i, _closed_channel, _skewed, _tees_and_walls)


def turned(points: list | tuple, degrees: float, shift: Point = (0.0, 0.0)) -> list:
    """A point, or nested lists of points, turned about the origin and then shifted."""
    if isinstance(points[0], list | tuple):
        return [turned(each, degrees, shift) for each in points]
    cosine = math.cos(math.radians(degrees))
    sine = math.sin(math.radians(degrees))
    x, y = points
    return [cosine * x - sine * y + shift[0], sine * x + cosine * y + shift[1]]


def _leg(rng: random.Random, thickness: float, share: float, has_hoops: bool) -> dict:
    ratios = {
        "vertical": max(share * rng.uniform(0.003, 0.012), 0.0025),
        "horizontal": rng.uniform(0.003, 0.009),
        "boundary": share * rng.uniform(0.012, 0.035),
    }
    if has_hoops:
        ratios["hoops"] = rng.uniform(0.008, 0.02)
    materials = {"concrete": "c", "steel": "s"}
    return {"shape": "leg", "thickness": round(thickness, -1), "ratios": ratios, **materials}


def _beam(rng: random.Random, span: float, width: float) -> dict:
    depth = round(span / rng.uniform(1.6, 3.2), -1)
    table = {
        "width": width,
        "depth": depth,
        "concrete": "c",
        "steel": "s",
        "cover": 30,
        "stirrups": {"bar": 12, "spacing": 100, "legs": 3},
    }
    if rng.random() < 0.25:
        bars = {"bars": 3, "bar": rng.choice([20, 25])}
        return table | {"shape": "conventional-beam", "top": bars, "bottom": bars}
    angle = math.degrees(math.atan((depth - 220) / span))
    diagonal = {"bars": rng.choice([4, 6]), "bar": rng.choice([20, 25, 28]), "angle": angle}
    return table | {"shape": "diagonal-beam", "diagonal": diagonal}


def generated_core(seed: int, stories: int | None = None) -> Wall:
    """A core in mm, kN and MPa. Six seeds in a row cover the six plans."""
    rng = random.Random(seed)
    own_count = rng.randint(4, 30)
    count = stories or own_count
    a = rng.uniform(3000, 3800) + 80 * count
    b = rng.uniform(2600, 3400) + 60 * count
    gap = rng.uniform(700, 1100)
    thickness = rng.uniform(250, 350) + 10 * count
    fc = rng.uniform(30, 65)
    paths, beams = _LAYOUTS[seed % len(_LAYOUTS)](a, b, gap)
    bearing = rng.choice([0.0, rng.uniform(0, 360)])
    has_hoops = rng.random() < 0.7
    sections = {
        "low": _leg(rng, thickness, 1.0, has_hoops),
        "high": _leg(rng, 0.8 * thickness, 0.7, has_hoops),
        "link": _beam(rng, 2 * gap, round(0.8 * thickness, -1)),
    }
    change = count // 2
    by_story = {f"1-{change}": "low", f"{change + 1}-top": "high"} if change else "low"
    on_each_mm = rng.uniform(0.04, 0.22) * fc * thickness / 1000 / count  # of wall, at each floor
    piers = [
        {"path": turned(path, bearing), "section": by_story, "gravity": on_each_mm * _length(path)}
        for path in paths
    ]
    radius = rng.uniform(1.8, 2.8) * a
    centre = turned((rng.uniform(-0.15, 0.15) * radius, rng.uniform(-0.15, 0.15) * radius), bearing)
    floors = {
        "count": count,
        "height": rng.uniform(3000, 3800),
        "weight": 1.5 * sum(pier["gravity"] for pier in piers),
        "mass_centre": centre,
        "gyration_radius": radius,
    }
    if count > 8 and rng.random() < 0.2:
        floors |= {"below_ground": 2, "backstay": 5000}
    return Wall(
        name=f"core {seed}",
        units="SI",
        stories=floors,
        concrete={"c": {"fc": fc}},
        steel={"s": {"fy": rng.uniform(420, 520), "fu": 680}},
        section=sections,
        pier=piers,
        beam=[{"ends": turned(ends, bearing), "section": "link"} for ends in beams],
    )


def _length(path: list) -> float:
    lines = path if isinstance(path[0], list) else [path]
    return sum(math.dist(*pair) for line in lines for pair in pairwise(line))


def push_angle(seed: int) -> float:
    return random.Random(f"angle {seed}").uniform(0, 360)
