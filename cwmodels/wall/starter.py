"""A starter wall file, and the JSON Schema that gives editors completion."""

from importlib.resources import files
from string import Template

from cwmodels.errors import choose
from cwmodels.wall.model import Wall

SCHEMA_NAME = "cwmodels-wall.schema.json"
_US_AND_SI_VALUES = {
    "units": ("US", "SI"),
    "bare": ("in, kip, ksi", "mm, kN, MPa"),
    "height": ('"12 ft"', '"3.6 m"'),
    "weight": (550, 2500),
    "fc": (6, 40),
    "fc_expected": (7.8, 52),
    "fy": (60, 420),
    "fy_expected": (69, 480),
    "fu": (90, 620),
    "length": (168, 4200),
    "thickness": (20, 500),
    "cover": (1.5, 40),
    "boundary": (36, 900),
    "bar": ('"#10"', 32),
    "hoop": ('"#5"', 16),
    "hoop_spacing": (4, 100),
    "web_bar": ('"#5"', 16),
    "web_spacing": (10, 250),
    "shear_spacing": (6, 150),
    "depth": (36, 900),
    "embedment": (62, 1600),
    "dead": (104, 470),
    "live": (24, 120),
    "span": (72, 1800),
}
_CORE_VALUES = {
    "weight": (1800, 8000),
    "centre_y": (48, 1200),
    "radius": (440, 11000),
    "floor_x": (600, 15000),
    "floor_y": (480, 12000),
    "tip_x": (36, 900),
    "web_x": (168, 4200),
    "flange_y": (144, 3600),
    "corner": (30, 750),
    "dead": (220, 1000),
    "live": (50, 220),
}


def starter_text(units: str, core: bool = False) -> str:
    column = ("US", "SI").index(choose("unit system", units, ("US", "SI"), "--units"))
    file_name = "starter_core.template" if core else "starter.template"
    template = files("cwmodels.wall").joinpath(file_name).read_text(encoding="utf-8")
    pairs = _US_AND_SI_VALUES | _CORE_VALUES if core else _US_AND_SI_VALUES
    values = {name: pair[column] for name, pair in pairs.items()}
    return Template(template).substitute(values, schema=SCHEMA_NAME)


def wall_schema() -> dict[str, object]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Wall.model_json_schema()}
