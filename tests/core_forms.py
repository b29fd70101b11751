"""Ways of writing the same wall, and small cores that have closed forms."""

from generated_cores import turned

import cwmodels as cw
from cwmodels.wall.model import structure_of

E = 30_000  # MPa
G = 0.4 * E


def as_core(wall):
    """A plane wall of rectangles, in US units, as a core whose legs lie on one line."""
    tables = wall.to_dict()
    for section in tables["section"].values():
        if section["shape"] == "rectangle":
            section["shape"] = "leg"
            del section["length"]
    piers = tables["pier"]
    for table, pier in zip(piers, structure_of(wall).piers, strict=True):
        table["path"] = [[pier.left[0], 0], [pier.right(0), 0]]
    tables["beam"] = [
        {"ends": [left["path"][1], right["path"][0]], "section": bay["section"]}
        for left, right, bay in zip(piers, piers[1:], tables.pop("bay"), strict=False)
    ]
    tables["stories"] |= {"mass_centre": [0, 0], "gyration_radius": 300}
    return cw.Wall(**tables)


def moved(core, change):
    """With every point of the plan put through a function."""

    def each(points):
        return [each(p) for p in points] if isinstance(points[0], list | tuple) else change(points)

    tables = core.to_dict()
    tables["stories"]["mass_centre"] = each(tables["stories"]["mass_centre"])
    for pier in tables["pier"]:
        pier["path"] = each(pier["path"])
    for beam in tables["beam"]:
        beam["ends"] = each(beam["ends"])
    return cw.Wall(**tables)


def turned_core(core, degrees, shift=(0, 0)):
    return moved(core, lambda point: turned(point, degrees, shift))


def bare_core(paths, stories=20, height=3000, thickness=200, **tables):
    """Without bars, in mm and kN, and loaded at its roof."""
    floors = {"count": stories, "height": height} | tables.pop("floors", {})
    pier = tables.pop("each_pier", {})
    tables.setdefault("loading", {"pattern": [0] * (stories - 1) + [1]})
    return cw.Wall(
        units="SI",
        stories=floors,
        concrete={"c": {"fc": 30, "ec": E}},
        section={"w": {"shape": "leg", "thickness": thickness, "concrete": "c"}},
        pier=[{"path": path, "section": "w", **pier} for path in paths],
        **tables,
    )


def box(a, b):
    return [[-a / 2, -b / 2], [a / 2, -b / 2], [a / 2, b / 2], [-a / 2, b / 2], [-a / 2, -b / 2]]


def gross(core, **keywords):
    return cw.ElasticBuilder("gross").build(core, **keywords)
