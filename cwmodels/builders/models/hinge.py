"""Elastic members between plastic hinges, after Eljadei (2012), section 5.1."""

from dataclasses import replace
from functools import lru_cache, partial

from cwmodels.builders.members import Segment, Span
from cwmodels.builders.nonlinear import Degradation, Laws, NonlinearMembers, Options, backbone
from cwmodels.codes import steel_beam
from cwmodels.codes.confinement import ConcreteLaw, mander
from cwmodels.engine.commands import Command
from cwmodels.engine.rules import BeamDegradation
from cwmodels.errors import InputError
from cwmodels.theory.beam_strength import nominal_shear
from cwmodels.theory.continuum_core import beam_stiffness
from cwmodels.theory.member_factors import assign_factors, pier_rigidities
from cwmodels.theory.plane_sections import NOMINAL_STRAIN
from cwmodels.wall.beam_geometry import Beam
from cwmodels.wall.cross_section import Core, CrossSection, Layer
from cwmodels.wall.structure import Structure

HARDENING = 0.02  # of the beams' stiffness, and of the bars' modulus: 5.1.4
STEEL_YIELD_SHARE = 0.9  # of Z fy: Table 5-2
_HINGE_WEIGHT = 0.02  # of the pier's length: short enough to be nearly rigid until it yields
_SHORTENING = _HINGE_WEIGHT / 0.5  # against a real hinge of half the pier's length
_NOMINAL_BAR_STRAIN = 0.015  # with NOMINAL_STRAIN, where a section has its nominal strength


def _plastic_concrete(section: CrossSection, core: Core | None) -> ConcreteLaw:
    """Level after its peak, so that the hinge's strength is a fixed P-M surface."""
    return replace(mander(section.concrete, core), crushed_strain=1e3)


def _bar(curve: tuple[tuple[float, float], ...], layer: Layer) -> Command:
    """Plastic strains are scaled up, since the hinge is shorter than the one it stands for."""
    steel = layer.steel
    points = [(1.0, 1.0), *(curve or [(20.0, 1.0)]), *([] if curve else [(200.0, 1.0)])]
    return backbone(
        [
            (
                steel.yield_strain * (1 + (ductility - 1) / _SHORTENING),
                steel.fy * (share + HARDENING * (ductility - 1)),
            )
            for ductility, share in points
        ]
    )


@lru_cache(maxsize=256)
def _laws(section: CrossSection, curve: tuple[tuple[float, float], ...]) -> Laws:
    return Laws(partial(_plastic_concrete, section), partial(_bar, curve))


def _yield_shear(beam: Beam) -> float:
    if beam.shape is None:
        return nominal_shear(beam)
    moment = STEEL_YIELD_SHARE * steel_beam.plastic_moment(beam.shape, beam.steel.fy)
    return min(2 * moment / beam.span, nominal_shear(beam))


class Hinges(NonlinearMembers):
    description = "Elastic piers with P-M hinges, and bilinear beams, as in Eljadei (2012)"
    directional = True

    def __init__(self, structure: Structure, options: Options) -> None:
        super().__init__(structure, options)
        self.factors = assign_factors(structure, options.case, options.direction)
        self.degradation = options.degradation or Degradation()
        if len(self.degradation.piers) not in (0, 1, len(structure.piers)):
            raise InputError("needs one pier curve, or one for each pier.", "degradation")

    def pier(self, segment: Segment) -> int:
        """An exact elastic element on a short fiber element.

        A force-based element could hold both, but it does not recover from a failed step.
        """
        model, section = self.model, segment.section
        height = min(_HINGE_WEIGHT * section.length, segment.height / 2)
        x, y = model.coordinates[segment.ends[0]]
        neck = model.node(x, y + height)
        hinge = replace(segment, ends=(segment.ends[0], neck), height=height)
        shaft = replace(segment, ends=(neck, segment.ends[1]), height=segment.height - height)
        rigidities = pier_rigidities(section, self.factors.piers[segment.pier, segment.story])
        elastic = self.elastic_section(*rigidities)
        self.force_based(shaft, model.define("beamIntegration", "Legendre", elastic, 2))
        curves = self.degradation.piers or ((),)
        laws = _laws(section, curves[segment.pier % len(curves)])
        shear = ("Elastic", section.shear_rigidity / height)
        element, strain_at = self.line_element(hinge, laws, shear, 0.0)
        self.undamped.append(element)
        for edge, bars in ((0.0, section.layers[0]), (section.length, section.layers[-1])):
            for at, limit in ((edge, -NOMINAL_STRAIN), (bars.position, _NOMINAL_BAR_STRAIN)):
                self.watch(segment.name, "yield", strain_at(at), limit)
        return element

    def beam(self, span: Span) -> int:
        beam, factors = span.beam, self.factors.beams[span.bay, span.floor]
        flexural = factors.flexure * beam.flexural_rigidity
        flexibility = 1 / beam_stiffness(beam.span, flexural, factors.shear * beam.shear_rigidity)
        shear = _yield_shear(beam)
        spring: Command = ("Steel01", span.count * shear, span.count / flexibility, HARDENING)
        if beam.shape is None and not self.degradation.beams:
            # A stiff concrete beam would harden without end, so it levels off at fu / fy.
            gain = max(beam.steel.tensile_strength / beam.steel.fy - 1, 0.01)
            points = ((1, 1), (1 + gain / HARDENING, 1 + gain), (1e4, 1.01 + gain))
            curve = [
                x * shear for mu, share in points for x in (mu * flexibility, share * span.count)
            ]
            spring = ("MultiLinear", *curve)
        element = self.hinged_beam(span, spring, factors.axial * beam.axial_rigidity, flexural)
        limit = shear * flexibility / beam.span
        self.watch(span.name, "yield", span.rotation(self.model), limit, -limit)
        if fading := self.degradation.beams:
            rule = BeamDegradation(
                span.name, element, span.count * shear, shear * flexibility, fading
            )
            self.rules.append(rule)
        return element


MODELS = {"hinge": Hinges}
