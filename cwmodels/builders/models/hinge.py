"""Elastic members between plastic hinges, after Eljadei (2012), section 5.1."""

import math
from dataclasses import replace
from functools import partial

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
        """An exact elastic element, with one short fiber section at its foot."""
        section, curves = segment.section, self.degradation.piers or ((),)
        rigidities = pier_rigidities(section, self.factors.piers[segment.pier, segment.story])
        elastic = self.elastic_section(*rigidities)
        curve = curves[segment.pier % len(curves)]
        laws = Laws(partial(_plastic_concrete, section), partial(self._steel, curve))
        hinge = self.fiber_section(segment, laws, ("Elastic", 1e3 * section.shear_rigidity))
        gauss = 0.5 / math.sqrt(3)
        places = (0.0, 0.5 - gauss, 0.5 + gauss)
        weights = (_HINGE_WEIGHT * section.length / segment.height, 0.5, 0.5)
        points = (3, hinge, elastic, elastic, *places, *weights)
        element = self.force_based(
            segment, self.model.define("beamIntegration", "UserDefined", *points)
        )
        strain, curvature, _ = self.model.section_deformation(element, 1)
        for edge, bars in ((0.0, section.layers[0]), (section.length, section.layers[-1])):
            for x, limit in ((edge, -NOMINAL_STRAIN), (bars.position, _NOMINAL_BAR_STRAIN)):
                self.watch(
                    segment.name, "yield", strain + curvature * (x - section.centroid), limit
                )
        return element

    def _steel(self, curve: tuple[tuple[float, float], ...], layer: Layer) -> Command:
        """A faint spring beside each bar keeps a hinge that is cracked right through invertible."""
        faint = self.model.material("Elastic", 1e-5 * layer.steel.fy / layer.steel.yield_strain)
        return ("Parallel", self.model.material(*_bar(curve, layer)), faint)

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
