"""The builder of nonlinear frames."""

from dataclasses import KW_ONLY, dataclass

from cwmodels.builders.frame import Frame
from cwmodels.builders.models import member_models
from cwmodels.builders.nonlinear import Degradation, Options
from cwmodels.builders.skeleton import assemble
from cwmodels.codes.cases import CaseLike, stiffness_case
from cwmodels.errors import InputError, choose, located, require_between
from cwmodels.wall.model import Wall, structure_of
from cwmodels.wall.units import LENGTH


@dataclass(frozen=True)
class FiberBuilder:
    """Builds nonlinear frames: "recommended", "lpm", "dpm", "mvlem" or "hinge"."""

    model: str = "recommended"
    _: KW_ONLY
    refinement: int = 1
    """Divides the height of every pier element."""
    fiber_size: float | None = None
    """Uniform fibers of this size, in the wall's units, in place of the graded default."""
    strut_factor: float | None = None
    """The `recommended` model's one fitted constant: the share of web strength left by cycling."""
    case: CaseLike | None = None
    """The `hinge` model's stiffness case; "eljadei" if left out."""
    degradation: Degradation | None = None
    """The `hinge` model's loss of strength with ductility."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "model", choose("model", self.model, member_models()))
        if self.refinement not in range(1, 17):
            raise InputError("must be a whole number from 1 to 16.", "refinement")
        if self.fiber_size is not None:
            require_between("fiber_size", self.fiber_size, 0.01, 10_000)
        if self.strut_factor is not None:
            require_between("strut_factor", self.strut_factor, 0.1, 10)
            if self.model != "recommended":
                raise InputError(
                    'only the "recommended" model takes it. Remove it.', "strut_factor"
                )
        if self.model != "hinge" and (self.case or self.degradation):
            raise InputError('only the "hinge" model takes a case or a degradation. Remove it.')
        if self.case:
            object.__setattr__(self, "case", stiffness_case(self.case))

    @property
    def name(self) -> str:
        return self.model

    def build(self, wall: Wall, direction: int = 1) -> Frame:
        """`direction` matters only to `hinge`, whose stiffness case may name a tension pier."""
        structure = structure_of(wall)
        options = Options(
            refinement=int(self.refinement),
            fiber_size=self.fiber_size and self.fiber_size * LENGTH.size(wall.units),
            strut_factor=self.strut_factor,
            case=stiffness_case(self.case or "eljadei"),
            degradation=self.degradation,
            direction=direction,
        )
        with located(wall.source):
            structure.require_bars(f"the {self.model} model")
            return assemble(wall, self, member_models()[self.model](structure, options), direction)
