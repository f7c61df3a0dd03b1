"""The shapes that a log hazard ratio may take in time since the dose."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Shape = Literal["linear", "quadratic"]


@dataclass(frozen=True)
class Spline:
    """A continuous function of days since the dose that is 0 up to and on the day of the dose.

    `linear` bends at each knot. `quadratic` is a parabola up to its one knot and goes on along its
    tangent. `intercept` lets the function jump on day 1.
    """

    knots: tuple[int, ...]
    shape: Shape = "linear"
    intercept: bool = False

    def __post_init__(self) -> None:
        if any(earlier >= later for earlier, later in pairwise((0, *self.knots))):
            raise ValueError(f"knots must be days after the dose in rising order, not {list(self.knots)}")
        if self.shape == "quadratic" and len(self.knots) != 1:
            raise ValueError(f"a quadratic shape takes exactly one knot, not {list(self.knots)}")

    def basis(self, days: ArrayLike) -> NDArray[np.float64]:
        """One row per day, with a column for the intercept if any, the first slope and each bend."""
        since = np.maximum(np.asarray(days, dtype=np.float64), 0)
        bends = [np.maximum(since - knot, 0) for knot in self.knots]
        if self.shape == "quadratic":
            bends = [since**2 - bends[0] ** 2]
        jump = [(since > 0).astype(np.float64)] if self.intercept else []
        return np.stack([*jump, since, *bends], axis=-1)

    def obstacle(self, event_days: NDArray[np.int64], longest: int) -> str | None:
        """Why events on these days since the dose, in follow-up to day `longest`, cannot fix the curve."""
        for knot in self.knots:
            if knot >= longest:
                return f"the knot at day {knot} is beyond follow-up, which ends {longest} days after the dose"
        if self.shape == "quadratic" or not self.knots:
            return None
        # Without an event on either side of a knot, the likelihood rises for ever as the curve falls there.
        edges = (0, *self.knots, longest + 1)
        for before, knot, after in zip(edges, self.knots, edges[2:], strict=False):
            if not np.any((event_days > before) & (event_days < after)):
                return f"no event near the knot at day {knot} (days {before + 1} to {after - 1})"
        if not np.any(event_days > self.knots[-1]):
            return f"no event after the knot at day {self.knots[-1]}"
        return None


def candidate_splines(knots: Sequence[int], shape: Shape = "linear", intercept: bool = False) -> list[Spline]:
    """A spline for every choice of one or more of the knots that the shape allows, simplest first."""
    sizes = range(1, len(knots) + 1) if shape == "linear" else [1]
    return [
        Spline(chosen, shape, intercept) for size in sizes for chosen in combinations(sorted(knots), size)
    ]
