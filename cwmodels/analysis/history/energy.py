"""The energy balance of a time history, each term from its own forces."""

from collections.abc import Callable

import numpy as np

from cwmodels.engine.commands import Command
from cwmodels.engine.shaking import Shaker
from cwmodels.engine.stepping import ACROSS, SWAY

_WORK_TERMS = ("input", "damping", "absorbed")
_TERMS = (*_WORK_TERMS, "kinetic")


class EnergyMeter:
    """Call `observe` after each step. Energies are relative to the ground."""

    def __init__(self, shaker: Shaker, commands: tuple[Command, ...]) -> None:
        ops = shaker.ops
        self._shaker = shaker
        self._nodes = ops.getNodeTags()
        self._elements = ops.getEleTags()
        width = len(ops.nodeDisp(self._nodes[0]))
        dofs = {node: width * index + np.arange(width) for index, node in enumerate(self._nodes)}
        end_nodes = [node for element in self._elements for node in ops.eleNodes(element)]
        self._element_dofs = np.concatenate([dofs[node] for node in end_nodes])
        self._mass = self._at_nodes(ops.nodeMass)
        self._gravity = np.zeros_like(self._mass)
        for _, node, *load in (command for command in commands if command[0] == "load"):
            self._gravity[dofs[node]] += np.array(load)
        shaking = shaker.shaking
        directions = np.tile(np.arange(width) + 1, len(self._nodes))
        self._grounds = [(self._mass * (directions == SWAY), np.array(shaking.accelerations))]
        if shaking.across:
            self._grounds.append((self._mass * (directions == ACROSS), np.array(shaking.across)))
        self._times = np.array(shaker.shaking.times())

        # The state after the last step. The forces have a row for each term of work.
        self._displacements = self._at_nodes(ops.nodeDisp)
        self._forces = np.zeros((len(_WORK_TERMS), len(self._mass)))
        self._forces[0] = self._input_forces(0.0)
        self._work = np.zeros(len(_WORK_TERMS))
        self._rows = [0.0] * len(_TERMS)

    def _at_nodes(self, query: Callable[[int], list[float]]) -> np.ndarray:
        return np.array([query(node) for node in self._nodes]).ravel()

    def _input_forces(self, time: float) -> np.ndarray:
        forces = [-mass * np.interp(time, self._times, ground) for mass, ground in self._grounds]
        return np.sum(forces, axis=0)

    def observe(self) -> None:
        ops = self._shaker.ops
        input_forces = self._input_forces(self._shaker.time)
        ops.reactions("-rayleigh")
        # Plain reactions hold part of the damping, so the restoring forces come from the elements.
        end_forces = np.ravel([ops.eleForce(element) for element in self._elements])
        restoring = np.bincount(self._element_dofs, end_forces, len(self._mass)) - self._gravity
        damping = self._at_nodes(ops.nodeReaction)
        forces = np.array([input_forces, damping, restoring])
        displacements = self._at_nodes(ops.nodeDisp)
        self._work += (forces + self._forces) / 2 @ (displacements - self._displacements)
        self._forces = forces
        self._displacements = displacements
        kinetic = self._mass @ self._at_nodes(ops.nodeVel) ** 2 / 2
        self._rows += [*self._work, kinetic]

    def energies(self) -> dict[str, np.ndarray]:
        """By step. `absorbed` is strain and hysteretic energy, net of the work of gravity."""
        columns = np.array(self._rows).reshape(-1, len(_TERMS)).T
        return dict(zip(_TERMS, columns, strict=True))
