"""Strengths that no OpenSees material can follow, checked after each step.

Exported scripts carry a copy of this file. `apply` returns True on the step where it first acts.
"""

from typing import Any, NamedTuple


def strut_strength(fc: float, axial_strain: float) -> float:
    """Shear stress that crushes struts at 45° in a web stretched by `axial_strain`.

    The softening is that of Vecchio and Collins (1986), with Mohr's circle for the cross strain.
    """
    cross_strain = 2 * max(axial_strain, 0.0) + 0.002
    return 0.5 * fc / (0.8 + 170 * cross_strain)


class WebCrushing(NamedTuple):
    """Once a pier's shear meets its strut strength, its base spring slides and weakens.

    Lowering a plastic spring between steps, unlike a falling branch, can never snap back.
    """

    member: str
    spring: int
    base_node: int
    pier_element: int
    least_compression: float  # a pier in net tension sheds its shear before it can crush
    fc: float
    shear_area: float
    strain_terms: tuple[tuple[int, int, float], ...]  # node, direction, weight
    crushing_slip: float

    @property
    def event(self) -> str:
        return "web crushing"

    def apply(self, ops: Any, memory: dict[str, float]) -> bool:
        struts = float("inf")
        if ops.eleForce(self.pier_element, 2) >= self.least_compression:
            strain = sum(
                ops.nodeDisp(node, way) * weight for node, way, weight in self.strain_terms
            )
            struts = strut_strength(self.fc, strain) * self.shear_area
        first = not memory
        if first:
            shear = abs(ops.eleForce(self.spring, 1))
            if shear < struts:
                return False
            ops.parameter(self.spring, "element", self.spring, "material", "1", "Fy")
            memory.update(struts=struts, strength=shear)
        memory["struts"] = min(memory["struts"], struts)
        slid = min(abs(ops.nodeDisp(self.base_node, 1)) / self.crushing_slip, 1.0)
        wanted, last = memory["struts"] * (1 - 0.8 * slid), memory["strength"]
        if wanted < last:
            memory["strength"] = max(wanted, 0.85 * last)
            ops.updateParameter(self.spring, memory["strength"])
        return first


class BeamDegradation(NamedTuple):
    """A bilinear beam's yield shear falls with the largest ductility that it has seen."""

    member: str
    element: int
    strength: float
    yield_deflection: float
    curve: tuple[tuple[float, float], ...]  # ductility, share of the strength

    @property
    def event(self) -> str:
        return "beam strength loss"

    def apply(self, ops: Any, memory: dict[str, float]) -> bool:
        deflection = ops.eleResponse(self.element, "basicDeformation")[1]
        ductility = abs(deflection) / self.yield_deflection
        if ductility <= memory.get("ductility", self.curve[0][0]):
            return False
        first, memory["ductility"] = not memory, ductility
        share = self.curve[-1][1]
        for (start, high), (end, low) in zip(self.curve, self.curve[1:], strict=False):
            if start < ductility <= end:
                share = high + (low - high) * (ductility - start) / (end - start)
        if first:
            ops.parameter(self.element, "element", self.element, "material", "2", "Fy")
        ops.updateParameter(self.element, share * self.strength)
        return first
