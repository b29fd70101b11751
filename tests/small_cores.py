"""Small cores for tests, in mm, kN and MPa."""

import math

import cwmodels as cw

INCH = 25.4
FC = 30
FY = 420
THICKNESS = 300
PLAIN = {"shape": "leg", "thickness": THICKNESS, "concrete": "c", "steel": "s"}
BARS = {
    "cover": 30,
    "boundary": {"length": 500, "bars": 8, "bar": 20, "hoop": 10, "hoop_spacing": 100},
    "web": {"bar": 12, "rows": 6, "horizontal_bar": 12, "horizontal_spacing": 200},
}
CORNER = {"length": 400, "bars": 12, "bar": 25, "hoop": 10, "hoop_spacing": 100, "legs_across": 3}
SECTIONS = {
    "bare": PLAIN,
    "bars": PLAIN | BARS | {"corner": CORNER},
    "even": PLAIN | {"ratios": {"vertical": 0.01, "horizontal": 0.005}},
    "zoned": PLAIN | {"ratios": {"vertical": 0.004, "horizontal": 0.005, "boundary": 0.02}},
    "link": {"shape": "diagonal-beam", "width": 300, "depth": 600, "concrete": "c"},
}
ELL = [[3000, 0], [0, 0], [0, 4000]]
CHANNEL = [[2000, 0], [0, 0], [0, 4000], [2000, 4000]]
TEE = [[[-2000, 0], [2000, 0]], [[0, 0], [0, 3000]]]


def core_of(*piers, **tables):
    """Four stories. A pier is its table, or only its path."""
    given = {
        "units": "SI",
        "name": "test core",
        "stories": {"count": 4, "height": 3000},
        "concrete": {"c": {"fc": FC}},
        "steel": {"s": {"fy": FY, "es": 200_000}},
        "section": SECTIONS,
        "pier": [p if isinstance(p, dict) else {"path": p, "section": "bars"} for p in piers],
    }
    return cw.Wall(**given | tables)


def turned(path, degrees):
    cosine = math.cos(math.radians(degrees))
    sine = math.sin(math.radians(degrees))
    return [[x * cosine - y * sine, x * sine + y * cosine] for x, y in path]


def bar_area(diameter):
    return math.pi * diameter**2 / 4
