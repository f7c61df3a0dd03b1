"""The two shapes that effectiveness may take over the weeks of a season."""

from abc import ABC, abstractmethod
from itertools import product

import numpy as np

from vaxmart.estimators.impact.draws import Booleans, Floats, Integers

# Keeps log(1 - VE) finite.
HIGHEST_VE = 1 - 1e-9
# At this weekly rate a curve is already a step, so the search need go no further.
STEEPEST = 5.0
_LEVELS = (0.15, 0.35, 0.55, 0.7, 0.85, 0.97)


class Decay(ABC):
    """A curve of weekly effectiveness. Parameters lie along the last axis: ve0 first and the rate b last."""

    name: str
    parameters: tuple[str, ...]
    search_bounds: tuple[tuple[float, ...], tuple[float, ...]]

    @abstractmethod
    def effectiveness(self, parameters: Floats, weeks: Integers) -> Floats:
        """For each set of parameters, effectiveness in each week."""

    @abstractmethod
    def gradient(self, parameters: Floats, weeks: Integers) -> Floats:
        """The derivatives of effectiveness: a row per week and a column per parameter."""

    @abstractmethod
    def starts(self, span: Integers) -> list[Floats]:
        """Grids of points on the search scale, in families; the search starts from the best of each."""

    def from_search(self, point: Floats) -> Floats:
        return point

    def search_slopes(self, point: Floats) -> Floats:
        """The derivatives of `from_search`."""
        return np.ones_like(point)

    def allows(self, parameters: Floats) -> Booleans:
        return np.asarray((parameters >= 0).all(axis=-1) & (parameters[..., 0] < 1))


class Exponential(Decay):
    """VE = ve0 exp(-b t)."""

    name = "exponential"
    parameters = ("ve0", "b")
    search_bounds = ((0.0, 0.0), (HIGHEST_VE, STEEPEST))

    def effectiveness(self, parameters: Floats, weeks: Integers) -> Floats:
        ve0, b = parameters[..., :1], parameters[..., 1:]
        return np.minimum(ve0 * np.exp(-b * weeks), HIGHEST_VE)

    def gradient(self, parameters: Floats, weeks: Integers) -> Floats:
        ve0, b = parameters
        left = np.exp(-b * weeks)
        return np.column_stack([left, -weeks * ve0 * left])

    def starts(self, span: Integers) -> list[Floats]:
        slow, fast = (0.001, 0.01, 0.02, 0.04), (0.08, 0.16, 0.4)
        return [np.array(list(product(_LEVELS, rates))) for rates in (slow, fast)]


class Logistic(Decay):
    """VE = ve0 / (1 + a exp(b t)). The search is on log a, since a spans many orders of magnitude."""

    name = "logistic"
    parameters = ("ve0", "a", "b")
    search_bounds = ((0.0, -150.0, 0.0), (HIGHEST_VE, 20.0, STEEPEST))

    def effectiveness(self, parameters: Floats, weeks: Integers) -> Floats:
        ve0, a, b = parameters[..., :1], parameters[..., 1:2], parameters[..., 2:]
        return ve0 / (1 + a * _growth(b * weeks))

    def gradient(self, parameters: Floats, weeks: Integers) -> Floats:
        ve0, a, b = parameters
        growth = _growth(b * weeks)
        left = 1 / (1 + a * growth)
        by_a = -ve0 * left * (growth * left)
        return np.column_stack([left, by_a, a * weeks * by_a])

    def starts(self, span: Integers) -> list[Floats]:
        halfway_weeks = np.linspace(span[0] - 10, span[-1] + 20, 16)
        return [
            np.array(
                [(ve0, max(-b * week, -140), b) for ve0, week, b in product(_LEVELS, halfway_weeks, rates)]
            )
            for rates in ((0.01, 0.04), (0.08, 0.15), (0.3, 0.8))
        ]

    def from_search(self, point: Floats) -> Floats:
        parameters = point.copy()
        parameters[..., 1] = np.exp(point[..., 1])
        return parameters

    def search_slopes(self, point: Floats) -> Floats:
        return np.array([1.0, np.exp(point[1]), 1.0])


def _growth(exponent: Floats) -> Floats:
    return np.exp(np.minimum(exponent, 300))


EXPONENTIAL, LOGISTIC = Exponential(), Logistic()
DECAYS = (EXPONENTIAL, LOGISTIC)
