"""From a pier's table to its cross-section, refusing what cannot be built."""

from dataclasses import replace

from cwmodels.errors import InputError, located
from cwmodels.files import limits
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
from cwmodels.wall.materials import bar_area, bar_diameter

_MOST_STEEL = 0.25


def pier_section(name: str, table: sections.PierTable, materials: Materials) -> CrossSection:
    """Resolve one pier section, given in inside units."""
    blocks = _outline(table)
    webs = 2 if isinstance(table, sections.ChannelPier) else 1
    general = isinstance(table, sections.GeneralPier)
    thickness = min(block.width for block in blocks)
    section = CrossSection(
        name=name,
        length=blocks[-1].end,
        web_thickness=thickness,
        concrete=materials.concrete(table.concrete),
        blocks=tuple(blocks),
        shear_steel=_shear_steel(table.web, thickness / webs, materials),
        webs=webs,
    )
    if isinstance(table, sections.GeneralPier):
        cores, layers = _general_bars(table, section, materials)
    else:
        cores, layers = _shaped_bars(table, section, materials)
    if sum(layer.area for layer in layers) > _MOST_STEEL * section.area:
        raise InputError("the bars fill over a quarter of the section. Check their size and count.")
    return replace(
        section,
        cores=tuple(core.holding(layers) for core in cores),
        layers=tuple(sorted(layers, key=lambda layer: layer.position)),
        missing=() if layers else ("`bars`",) if general else ("`boundary`", "`web`"),
    )


def _outline(table: sections.PierTable) -> list[Block]:
    if isinstance(table, sections.GeneralPier):
        return _stack([(part.length, part.width) for part in table.parts])
    left: list[tuple[float, float]] = []
    right: list[tuple[float, float]] = []
    web, key = table.thickness, "flange"
    if isinstance(table, sections.BarbellPier):
        left = right = [(table.column.length, table.column.width)]
        key = "column"
    elif isinstance(table, sections.TeePier | sections.ChannelPier):
        left = [(table.flange.thickness, table.flange.width)]
    if isinstance(table, sections.ChannelPier):
        web *= 2
        right = [(table.toe.length, 2 * table.toe.width)] if table.toe else []
    between = table.length - sum(length for length, _ in left + right)
    if between <= 0:
        raise InputError("leaves no web. Make it shorter, or the pier longer.", key)
    if any(width < web for _, width in left + right):
        raise InputError('is narrower than the web. Widen it, or use shape = "general".', key)
    return _stack([*left, (between, web), *right])


def _stack(parts: list[tuple[float, float]]) -> list[Block]:
    blocks, start = [], 0.0
    for length, width in parts:
        blocks.append(Block(start, start + length, width))
        start += length
    return blocks


def _shear_steel(
    web: sections.Web | None, thickness: float, materials: Materials
) -> ShearSteel | None:
    if web is None or (web.horizontal_bar is None and web.horizontal_spacing is None):
        return None
    if web.horizontal_bar is None or web.horizontal_spacing is None:
        raise InputError("needs both horizontal_bar and horizontal_spacing.", "web")
    if web.horizontal_spacing <= bar_diameter(web.horizontal_bar):
        raise InputError("is less than the bar. Check its unit.", "web.horizontal_spacing")
    ratio = web.curtains * bar_area(web.horizontal_bar) / (web.horizontal_spacing * thickness)
    return ShearSteel(ratio, web.horizontal_spacing, materials.steel(web.steel, "web.steel"))


def _core(
    table: sections.Confined, zone: Block, cover: float, copies: int, materials: Materials
) -> Core | None:
    if table.hoop is None and table.hoop_spacing is None and table.hoop_ratio is None:
        return None
    if table.hoop is None or table.hoop_spacing is None:
        raise InputError("needs both hoop and hoop_spacing.")
    diameter = bar_diameter(table.hoop)
    inset = cover + diameter / 2
    length, width = zone.length - 2 * inset, zone.width - 2 * inset
    if min(length, width) <= 0:
        raise InputError("the cover and hoops leave no core. Reduce the cover.")
    if table.hoop_spacing <= diameter:
        raise InputError("is less than the hoop itself. Check its unit.", "hoop_spacing")
    leg = bar_area(table.hoop) / table.hoop_spacing
    along, across = table.legs_along * leg / width, table.legs_across * leg / length
    if table.hoop_ratio:
        along = across = table.hoop_ratio / 2
    return Core(
        start=zone.start + inset,
        end=zone.end - inset,
        width=copies * width,
        copies=copies,
        steel=materials.steel(table.hoop_steel, "hoop_steel"),
        hoop_diameter=diameter,
        spacing=table.hoop_spacing,
        legs_along=max(2.0, along * width / leg),
        legs_across=max(2.0, across * length / leg),
        ratio_along=along,
        ratio_across=across,
        spiral=table.spiral,
    )


def _general_bars(
    table: sections.GeneralPier, section: CrossSection, materials: Materials
) -> tuple[list[Core], list[Layer]]:
    if table.web and (table.web.bar or table.web.spacing or table.web.rows):
        raise InputError("takes horizontal bars only. List vertical bars under `bars`.", "web")
    cores, layers = [], []
    for number, (part, block) in enumerate(zip(table.parts, section.blocks, strict=True), 1):
        cover = require_cover(table.cover) if part.hoop else 0.0
        with located(key=f"parts[{number}]"):
            cores.append(_core(part, block, cover, 1, materials))
    for number, row in enumerate(table.bars, 1):
        diameter = bar_diameter(row.bar)
        if not diameter / 2 <= row.at <= section.length - diameter / 2:
            cure = "Measure `at` from the left end, within the pier's length."
            raise InputError(f"puts bars outside the section. {cure}", f"bars[{number}].at")
        steel = materials.steel(row.steel, f"bars[{number}].steel")
        layers.append(Layer(row.at, row.bars * bar_area(row.bar), diameter, steel))
    return [core for core in cores if core], layers


def _shaped_bars(
    table: sections.ShapedPier, section: CrossSection, materials: Materials
) -> tuple[list[Core], list[Layer]]:
    left, right = table.boundary_left or table.boundary, table.boundary_right or table.boundary
    if not (left or right or table.web):
        return [], []
    cover = require_cover(table.cover)
    if sum(end.length for end in (left, right) if end) > section.length * (1 + 1e-9):
        key = "boundary" if table.boundary else "boundary_left"
        problem = "puts bars outside the section, or in the other boundary. Shorten it."
        raise InputError(problem, f"{key}.length")
    materials.steel(None, "steel")
    ends = []
    for side, boundary, seen in (("left", left, section), ("right", right, section.mirrored())):
        with located(key="boundary" if boundary is table.boundary else f"boundary_{side}"):
            end = _boundary(boundary, seen, cover, materials) if boundary else seen
        ends.append(end if side == "left" else end.mirrored())
    cores = [core for end in ends for core in end.cores]
    layers = [layer for end in ends for layer in end.layers]
    if table.web:
        with located(key="web"):
            layers += _web_bars(table, table.web, ends, cover, materials)
    return cores, layers


def _boundary(
    table: sections.Boundary, section: CrossSection, cover: float, materials: Materials
) -> CrossSection:
    """The section with this boundary's bars at its left end."""
    covered = [block.width for block in section.blocks if block.start < table.length * 0.999]
    width = table.width or min(covered) / section.webs
    if width * section.webs > min(covered) * (1 + 1e-9):
        raise InputError("is wider than the section. Reduce it or leave it out.", "width")
    diameter = bar_diameter(table.bar)
    inset = cover + (bar_diameter(table.hoop) if table.hoop else 0) + diameter / 2
    rows = table.rows or (table.bars + 1) // 2
    spread = table.length - 2 * inset
    across = -(-table.bars // rows)
    if (rows - 1) * diameter > spread or (across - 1) * diameter > width - 2 * inset:
        raise InputError(
            f"{table.bars} bars in {rows} rows fall outside the section's cover. "
            "Use fewer or smaller bars, less cover, or a larger boundary."
        )
    positions = [inset + spread * (i / (rows - 1) if rows > 1 else 0.5) for i in range(rows)]
    area = section.webs * table.bars * bar_area(table.bar) / rows
    steel = materials.steel(table.steel, "steel")
    core = _core(table, Block(0, table.length, width), cover, section.webs, materials)
    return replace(
        section,
        cores=(core,) if core else (),
        layers=tuple(Layer(position, area, diameter, steel) for position in positions),
    )


def _web_bars(
    pier: sections.ShapedPier,
    web: sections.Web,
    ends: list[CrossSection],
    cover: float,
    materials: Materials,
) -> list[Layer]:
    if web.bar is None and web.spacing is None and web.rows is None:
        return []
    if web.bar is None or not (web.spacing or web.rows):
        raise InputError("needs `bar` with `spacing` (or `rows`) for its vertical bars.")
    left, right = ends
    diameter, steel = bar_diameter(web.bar), materials.steel(web.steel, "steel")
    if 2 * cover + web.curtains * diameter > pier.thickness:
        raise InputError("its bars fall outside the section's cover. Reduce the cover or the bar.")
    inset = cover + diameter / 2
    start = left.layers[-1].position if left.layers else inset
    end = right.layers[0].position if right.layers else left.length - inset
    # A boundary already has a row at its edge of the gap; a bare end takes a web row.
    taken = bool(left.layers) + bool(right.layers)
    gaps = web.rows + taken - 1 if web.rows else round((end - start) / (web.spacing or 1) + 1e-9)
    gaps = max(gaps, 1)
    if gaps > limits.BAR_ROWS or (gaps > 1 and (end - start) / gaps < diameter):
        raise InputError("the vertical bars would overlap. Check its unit.", "spacing")
    area = web.curtains * bar_area(web.bar)
    layers = [
        Layer(start + (end - start) * i / gaps, left.webs * area, diameter, steel)
        for i in range(bool(left.layers), gaps + 1 - bool(right.layers))
    ]
    if isinstance(pier, sections.TeePier | sections.ChannelPier):
        boundary = pier.boundary_left or pier.boundary
        filled = left.web_thickness
        if boundary and boundary.length <= pier.flange.thickness * 1.001:
            filled = boundary.width * left.webs if boundary.width else pier.flange.width
        rows = (pier.flange.width - filled) / (web.spacing or (end - start) / gaps)
        if rows > 1e-6:
            layers.append(Layer(pier.flange.thickness / 2, rows * area, diameter, steel))
    return layers
