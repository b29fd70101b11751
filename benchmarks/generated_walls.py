"""Seeded, realistic full-size walls of 4 to 40 stories, proportioned as a designer would."""

import math
import random

from cwmodels import Wall

BAR_AREAS = {"#6": 0.44, "#7": 0.60, "#8": 0.79, "#9": 1.00, "#10": 1.27, "#11": 1.56}


def generated_wall(seed: int, stories: int | None = None) -> Wall:
    """One wall. Its beams are sized for a degree of coupling of about 25 to 55%."""
    rng = random.Random(seed)
    stories = stories or rng.randint(4, 40)
    height, fc = rng.uniform(120, 165), rng.uniform(4, 6) + stories / 12
    length = min(max(stories * height / rng.uniform(5, 14), 84), 400)
    thickness = round(rng.uniform(12, 18) + stories / 2.5)
    count = rng.choices([1, 2, 3], [1, 7, 2])[0]
    lengths = [length * rng.choice([1, 1, 0.7]) for _ in range(count)]
    axial_ratio, steel_ratio = rng.uniform(0.04, 0.16), rng.uniform(0.012, 0.035)
    shape = rng.choice(["rectangle", "rectangle", "barbell", "tee", "channel"])
    sections = {
        f"{part}{index}": _pier(rng, shape, size, thickness, ratio)
        for index, size in enumerate(lengths)
        for part, ratio in (("low", steel_ratio), ("high", max(0.01, 0.6 * steel_ratio)))
    }
    area = length * thickness * (2 if shape == "channel" else 1)
    span, per_floor = rng.uniform(54, 96), 2 if shape == "channel" else 1
    beam_shear = rng.uniform(0.04, 0.13) * area * fc / stories / per_floor
    sections["link"] = _beam(rng, span, thickness, beam_shear, fc)
    gravity = axial_ratio * area * fc / stories
    low = math.ceil(stories / 2)
    return Wall(
        name=f"generated {seed}",
        units="US",
        stories={"count": stories, "height": height, "weight": 2.5 * count * gravity},
        concrete={"c": {"fc": fc}},
        steel={
            "bar": {"fy": 68, "fu": rng.uniform(88, 104), "eu": rng.uniform(0.09, 0.13)},
            "plate": {"fy": 55, "fu": 70, "eu": 0.15},
        },
        section=sections,
        pier=[
            {
                "section": [f"low{i}"] * low + [f"high{i}"] * (stories - low),
                "gravity": gravity * size / length,
                "mirror": i > 0 and i == count - 1,
            }
            for i, size in enumerate(lengths)
        ],
        bay=[{"span": span, "section": "link", "per_floor": per_floor}] * (count - 1),
        loading={
            "pattern": rng.choice(["triangular", "asce7", "uniform"]),
            "diaphragm": rng.random() < 0.5,
        },
    )


def _bars(area: float, most: int) -> dict[str, object]:
    bar = next((name for name, size in BAR_AREAS.items() if size * most >= area), "#11")
    return {"bar": bar, "bars": min(max(2, 2 * round(area / BAR_AREAS[bar] / 2)), most)}


def _pier(
    rng: random.Random, shape: str, length: float, thickness: float, ratio: float
) -> dict[str, object]:
    end = max(0.18 * length, 18)
    hoops = {"hoop": "#4" if thickness < 20 else "#5", "hoop_spacing": rng.choice([4, 5, 6])}
    legs = {"legs_across": round(end / 8) + 1, "legs_along": round(thickness / 9) + 1}
    boundary = {"length": end, **_bars(ratio * end * thickness, 2 * int(end / 4)), **hoops, **legs}
    spacing = min(0.62 / (0.003 * thickness), 18)
    web = {"bar": "#5", "spacing": spacing, "horizontal_bar": "#6", "horizontal_spacing": spacing}
    extra = {
        "barbell": {"column": {"length": end, "width": 1.5 * thickness}},
        "tee": {"flange": {"width": 0.6 * length, "thickness": thickness}},
        "channel": {"flange": {"width": max(length, 4 * thickness), "thickness": thickness}},
    }
    common = {"concrete": "c", "steel": "bar", "cover": 1.5, "boundary": boundary, "web": web}
    return {
        "shape": shape,
        "length": length,
        "thickness": thickness,
        **common,
        **extra.get(shape, {}),
    }


def _beam(
    rng: random.Random, span: float, width: float, shear: float, fc: float
) -> dict[str, object]:
    kind, depth = rng.choice(["diagonal", "diagonal", "conventional", "steel"]), rng.uniform(24, 42)
    shear = min(shear, (8 if kind == "diagonal" else 5) * math.sqrt(fc / 1000) * width * depth)
    if kind == "steel":
        profile = "W14x53" if shear < 110 else "W18x86" if shear < 220 else "W24x131"
        return {"shape": "steel-beam", "steel": "plate", "profile": profile}
    stirrups = {"bar": "#5", "spacing": 5, "legs": round(width / 9) + 1}
    common = {"width": width, "depth": depth, "concrete": "c", "steel": "bar", "cover": 1.5}
    if kind == "conventional":
        bars = _bars(shear * span / 2 / (68 * (depth - 6)), 2 * int(width / 4))
        return {
            "shape": "conventional-beam",
            **common,
            "top": bars,
            "bottom": bars,
            "stirrups": stirrups,
        }
    angle = math.atan((depth - 10) / span)
    diagonal = {**_bars(shear / (2 * 68 * math.sin(angle)), 12), "angle": math.degrees(angle)}
    return {"shape": "diagonal-beam", **common, "diagonal": diagonal, "stirrups": stirrups}
