"""Response spectra and design spectra, in g."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cwmodels.errors import require_between


@dataclass(frozen=True)
class DesignSpectrum:
    """The 5%-damped spectrum of ASCE 7-10, 11.4.5. Call it with periods."""

    sds: float
    sd1: float
    long_period: float = 8.0

    def __post_init__(self) -> None:
        require_between("sds", self.sds, 1e-3, 5)
        require_between("sd1", self.sd1, 1e-3, 5)
        require_between("long_period", self.long_period, 0.1, 100)

    def __call__(self, periods: ArrayLike) -> np.ndarray:
        period = np.maximum(np.asarray(periods, dtype=float), 1e-9)
        rising = self.sds * (0.4 + 0.6 * period / (0.2 * self.sd1 / self.sds))
        falling = self.sd1 / period * np.minimum(1, self.long_period / period)
        return np.minimum(np.minimum(rising, self.sds), falling)


def pseudo_acceleration(
    acceleration: np.ndarray, dt: float, period: float, damping: float
) -> float:
    """The peak of an oscillator's ω²u, exact for a record that is straight between its samples."""
    from scipy.signal import cont2discrete, lfilter

    require_between("periods", period, 0, 100)
    require_between("damping", damping, 0, 0.9)
    if period < dt / 5:
        return float(np.abs(acceleration).max())
    # Forty samples a period catch the peak to 0.3%; the padding lets a late peak ring out.
    split = min(math.ceil(40 * dt / period), 20)
    padded = np.concatenate((acceleration, np.zeros(math.ceil(period / dt))))
    fine = np.interp(np.arange(len(padded) * split) / split, np.arange(len(padded)), padded)
    turn = 2 * math.pi / period * dt / split
    numerator, denominator, _ = cont2discrete(
        ([turn**2], [1, 2 * damping * turn, turn**2]), 1, "foh"
    )
    return float(np.abs(lfilter(numerator.ravel(), denominator, fine)).max())
