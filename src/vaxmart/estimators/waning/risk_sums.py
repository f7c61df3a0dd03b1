"""The risk sums of a waning model, without a row per person-day.

A person's relative risk on day t is exp(x'beta) exp(eta(t - S)). The first factor never changes, and the second
is the same for everyone who had the dose of one curve on day S. So within such a *dose group* the sum of the first
factor is a running total of entries and exits, and the second multiplies it afterwards. One evaluation costs
about (cells + dose groups x days) x covariates, however many covariate patterns there are.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from vaxmart.estimators.partial_likelihood import Events, Flags, Floats, RiskSums
from vaxmart.estimators.waning.shapes import Spline

Integers = NDArray[np.int64]
UNEXPOSED = -1


@dataclass(frozen=True)
class Cells:
    """Groups of people who are at risk from `entry_day` to `exit_day`, and exposed after `dose_day`."""

    pattern: Integers
    curve: Integers  # counts from 0; UNEXPOSED where no dose comes before `exit_day`
    dose_day: Integers
    entry_day: Integers
    exit_day: Integers
    event: Flags
    persons: Floats


class DoseGroupSums:
    """Called with the coefficients (the covariates', then each curve's in turn), it gives the risk sums.

    A *slot* is one dose group on one day with an event; group 0 is the unexposed. A *lag* is one curve at one
    number of days since the dose; lag 0 is no exposure.
    """

    def __init__(self, cells: Cells, design: Floats, spline: Spline) -> None:
        self.design = design
        self.days = np.unique(cells.exit_day[cells.event])
        exposed = cells.curve != UNEXPOSED
        group, group_curve, group_dose_day = _dose_groups(cells, exposed)
        self.grid = (len(group_curve), len(self.days))
        self.changes = self._changes(cells, exposed, group, cells.persons)
        occupied = self._running(self._changes(cells, exposed, group, np.ones(len(group))).sum(axis=1)) > 0

        longest = int((cells.exit_day - cells.dose_day)[exposed].max())
        blocks = np.kron(np.eye(group_curve.max() + 1), spline.basis(np.arange(1, longest + 1)))
        self.basis = np.vstack([np.zeros(blocks.shape[1]), blocks])
        lags = group_curve[:, None] * longest + self.days - group_dose_day[:, None]
        lags[0] = 0
        # An emptied slot is left out: its running total is a rounding error, which a large ratio would magnify.
        self.slots = np.flatnonzero(occupied)
        self.slot_lag, self.slot_day = lags.ravel()[self.slots], self.slots % len(self.days)
        self.events = self._events(cells, group, lags)

    def __call__(self, coefficients: Floats) -> RiskSums:
        design, basis = self.design, self.basis
        beta, gamma = np.split(coefficients, [design.shape[1]])
        risk, ratio = np.exp(design @ beta), np.exp(basis @ gamma)[self.slot_lag]
        slot_risk = ratio * self._running(self.changes @ risk)[self.slots]
        slot_moment = self._running(self.changes @ (risk[:, None] * design))
        by_day = csr_array((ratio, (self.slot_day, self.slots)), (len(self.days), len(slot_moment)))
        day_lag_risk = csr_array((slot_risk, (self.slot_day, self.slot_lag)), (len(self.days), len(basis)))

        def second_moment(day_weights: Floats) -> Floats:
            weights = day_weights[self.slot_day] * ratio
            by_lag = csr_array((weights, (self.slot_lag, self.slots)), (len(basis), len(slot_moment)))
            covariates = (design.T * (risk * self._by_pattern(weights))) @ design
            mixed = basis.T @ (by_lag @ slot_moment)
            exposure = (basis.T * (day_weights @ day_lag_risk)) @ basis
            return np.block([[covariates, mixed.T], [mixed, exposure]])

        first_moment = np.hstack([by_day @ slot_moment, day_lag_risk @ basis])
        return RiskSums(day_lag_risk.sum(axis=1), first_moment, second_moment)

    def _changes(self, cells: Cells, exposed: Flags, group: Integers, persons: Floats) -> csr_array:
        """Per slot and pattern, those who have entered less those who have left since the slot before."""
        entry, leaving = (
            np.searchsorted(self.days, cells.entry_day),
            np.searchsorted(self.days, cells.exit_day + 1),
        )
        switch = np.where(exposed, np.maximum(np.searchsorted(self.days, cells.dose_day + 1), entry), leaving)
        unexposed = np.zeros_like(group)
        groups = np.concatenate([unexposed, unexposed, group, group])
        days = np.concatenate([entry, switch, switch, leaving])
        counts = np.concatenate([persons, -persons, persons * exposed, -persons * exposed])
        kept = (days < len(self.days)) & (counts != 0)
        positions = ((groups * len(self.days) + days)[kept], np.tile(cells.pattern, 4)[kept])
        return csr_array((counts[kept], positions), (self.grid[0] * self.grid[1], len(self.design)))

    def _running(self, changes: Floats) -> Floats:
        """Each group's running totals over the days."""
        return changes.reshape(*self.grid, *changes.shape[1:]).cumsum(axis=1).reshape(changes.shape)

    def _by_pattern(self, slot_weights: Floats) -> Floats:
        """Per pattern, the weighted total of its people over the slots: an entry counts for every later day."""
        weights = np.zeros(self.grid)
        weights.flat[self.slots] = slot_weights
        total: Floats = weights[:, ::-1].cumsum(axis=1)[:, ::-1].ravel() @ self.changes
        return total

    def _events(self, cells: Cells, group: Integers, lags: Integers) -> Events:
        day = np.searchsorted(self.days, cells.exit_day[cells.event])
        lag, pattern = lags[group[cells.event], day], cells.pattern[cells.event]
        count = cells.persons[cells.event].astype(np.int64)
        order = np.lexsort((count, pattern, lag, day))  # so that sums do not depend on the order of the cells
        return Events(
            day[order], np.hstack([self.design[pattern[order]], self.basis[lag[order]]]), count[order]
        )


def _dose_groups(cells: Cells, exposed: Flags) -> tuple[Integers, Integers, Integers]:
    """Each cell's group once exposed, and each group's curve and dose day."""
    curves = cells.curve.max() + 1
    keys, positions = np.unique((cells.dose_day * curves + cells.curve)[exposed], return_inverse=True)
    group = np.zeros(len(exposed), dtype=np.int64)
    group[exposed] = positions + 1
    dose_day, curve = np.divmod(np.concatenate([[0], keys]), curves)
    return group, curve, dose_day
