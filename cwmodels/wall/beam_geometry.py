"""From a beam's table to one coupling beam, refusing what cannot be built."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from cwmodels.errors import InputError
from cwmodels.wall import sections
from cwmodels.wall.cross_section import (
    Block,
    Core,
    CrossSection,
    Layer,
    Materials,
    ShearSteel,
    require_cover,
)
from cwmodels.wall.materials import Steel, bar_area, bar_diameter
from cwmodels.wall.w_shapes import IShape, built_up, w_shape

BeamKind = Literal["conventional", "diagonal", "steel"]
_STEEL_POISSON = 0.3


@dataclass(frozen=True)
class DiagonalGroup:
    """One of the two groups of diagonal bars. The angle is in radians."""

    bars: int
    area: float
    diameter: float
    angle: float
    steel: Steel


@dataclass(frozen=True)
class Beam:
    """One coupling beam. `section` is the one at the pier's face."""

    kind: BeamKind
    span: float
    section: CrossSection
    diagonals: DiagonalGroup | None = None
    stirrups_share_shear: bool = False
    shape: IShape | None = None
    embedment: float | None = None

    @property
    def depth(self) -> float:
        return self.section.length

    @property
    def steel(self) -> Steel:
        """The steel that sets the beam's strength."""
        if self.diagonals:
            return self.diagonals.steel
        return self.section.layers[0].steel

    @property
    def effective_depth(self) -> float:
        """From the top face to the lowest bars."""
        return self.depth - min(layer.position for layer in self.section.layers)

    @property
    def modulus(self) -> float:
        return self.steel.modulus if self.shape else self.section.concrete.modulus

    @property
    def axial_rigidity(self) -> float:
        return self.modulus * (self.shape.area if self.shape else self.section.area)

    @property
    def flexural_rigidity(self) -> float:
        return self.modulus * (self.shape.inertia if self.shape else self.section.inertia)

    @property
    def shear_rigidity(self) -> float:
        if self.shape:
            return self.modulus / (2 + 2 * _STEEL_POISSON) * self.section.web_area
        return self.section.shear_rigidity


def beam(name: str, table: sections.BeamTable, span: float, materials: Materials) -> Beam:
    """Resolve one beam over a clear span, given in inside units."""
    if isinstance(table, sections.SteelBeam):
        return _steel_beam(name, table, span, materials)
    section = _concrete_section(name, table, materials)
    if isinstance(table, sections.ConventionalBeam):
        absent = [f"`{key}`" for key in ("top", "bottom") if getattr(table, key) is None]
        return Beam("conventional", span, replace(section, missing=tuple(absent)))
    if table.diagonal is None:
        return Beam("diagonal", span, replace(section, missing=("`diagonal`",)))
    if table.stirrups_share_shear and table.stirrups is None:
        raise InputError("is missing, but stirrups_share_shear is true. Add it.", "stirrups")
    bars = table.diagonal
    group = DiagonalGroup(
        bars=bars.bars,
        area=bars.bars * bar_area(bars.bar),
        diameter=bar_diameter(bars.bar),
        angle=math.radians(bars.angle),
        steel=materials.steel(bars.steel, "diagonal.steel"),
    )
    rise, room = span / 2 * math.tan(group.angle), (table.depth - group.diameter) / 2
    if rise > room:
        steepest = math.degrees(math.atan(2 * room / span))
        problem = f"puts the bars outside the section. At this span, stay below {steepest:.1f}°."
        raise InputError(problem, "diagonal.angle")
    if 2 * group.area > 0.25 * section.web_area:
        raise InputError("the bars fill over a quarter of the beam. Check them.", "diagonal")
    area = group.area * math.cos(group.angle)
    ends = [Layer(table.depth / 2 + y, area, group.diameter, group.steel) for y in (-rise, rise)]
    section = replace(section, layers=(*ends, *section.layers))
    return Beam("diagonal", span, section, group, table.stirrups_share_shear)


def _concrete_section(
    name: str, table: sections.ConcreteBeam, materials: Materials
) -> CrossSection:
    depth, width, slab = table.depth, table.width, table.slab
    if slab and (slab.thickness >= depth or slab.width < width):
        raise InputError("must be thinner and no narrower than the beam.", "slab")
    blocks = [Block(0, depth - (slab.thickness if slab else 0), width)]
    if slab:
        blocks.append(Block(depth - slab.thickness, depth, slab.width))
    layers = []
    stirrup = bar_diameter(table.stirrups.bar) if table.stirrups else 0.0
    for key, group in (("bottom", table.bottom), ("top", table.top)):
        if group is None:
            continue
        diameter, area = bar_diameter(group.bar), group.bars * bar_area(group.bar)
        inset = require_cover(table.cover) + stirrup + diameter / 2
        if 2 * inset > min(depth, width) or area > 0.12 * depth * width:
            cure = "Use fewer or smaller bars, or less cover."
            raise InputError(f"the bars fall outside the section's cover. {cure}", key)
        position = inset if key == "bottom" else depth - inset
        layers.append(Layer(position, area, diameter, materials.steel(group.steel, f"{key}.steel")))
    if slab and slab.steel_area:
        steel = materials.steel(slab.steel, "slab.steel")
        layers.append(Layer(depth - slab.thickness / 2, slab.steel_area, 0.0, steel))
    section = CrossSection(
        name, depth, width, materials.concrete(table.concrete), tuple(blocks), layers=tuple(layers)
    )
    if table.stirrups is None:
        return section
    return _with_stirrups(section, table.stirrups, require_cover(table.cover), materials)


def _with_stirrups(
    section: CrossSection, stirrups: sections.Stirrups, cover: float, materials: Materials
) -> CrossSection:
    diameter = bar_diameter(stirrups.bar)
    inset = cover + diameter / 2
    depth, width = section.length - 2 * inset, section.web_thickness - 2 * inset
    if min(depth, width) <= diameter:
        raise InputError("leaves no room for bars inside the section. Reduce it.", "cover")
    if stirrups.spacing <= diameter:
        raise InputError("is less than the stirrup itself. Check its unit.", "stirrups.spacing")
    leg = bar_area(stirrups.bar) / stirrups.spacing
    steel = materials.steel(stirrups.steel, "stirrups.steel")
    core = Core(
        start=inset,
        end=inset + depth,
        width=width,
        copies=1,
        steel=steel,
        hoop_diameter=diameter,
        spacing=stirrups.spacing,
        legs_along=max(2.0, stirrups.legs),
        legs_across=2,
        ratio_along=stirrups.legs * leg / width,
        ratio_across=2 * leg / depth,
    )
    shear = ShearSteel(stirrups.legs * leg / section.web_thickness, stirrups.spacing, steel)
    return replace(section, cores=(core.holding(section.layers),), shear_steel=shear)


def _steel_beam(name: str, table: sections.SteelBeam, span: float, materials: Materials) -> Beam:
    plates = [table.depth, table.flange_width, table.web_thickness, table.flange_thickness]
    given = [size for size in plates if size is not None]
    if len(given) != (0 if table.profile else 4):
        raise InputError(
            "needs either `profile`, or depth, flange_width, web_thickness and flange_thickness."
        )
    shape = w_shape(table.profile) if table.profile else built_up(*given)
    if shape.web_depth <= 0 or shape.web_thickness > shape.flange_width:
        raise InputError("the plates do not make an I section. Check their thicknesses.")
    steel = materials.steel(table.steel, "steel")
    thickness, slices = shape.flange_thickness, 12
    flange, web = shape.flange_width * thickness / 2, shape.web_depth * shape.web_thickness / slices
    lower = [(thickness / 4, flange), (3 * thickness / 4, flange)]
    lower += [(thickness + (i + 0.5) * shape.web_depth / slices, web) for i in range(slices // 2)]
    rows = lower + [(shape.depth - y, area) for y, area in reversed(lower)]
    section = CrossSection(
        name=name,
        length=shape.depth,
        web_thickness=shape.web_thickness,
        concrete=next(iter(materials.wall.concrete.values())),  # unused: there are no blocks
        blocks=(),
        layers=tuple(Layer(y, area, 0.0, steel) for y, area in rows),
    )
    return Beam("steel", span, section, shape=shape, embedment=table.embedment)
