"""The chapter of a cohort analysis, or of a coordinator's pooling."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import Self, TypeVar

from vaxmart.designs.cohort.report import effectiveness_tables as tables
from vaxmart.designs.cohort.report.adjustments import adjusted_for
from vaxmart.designs.cohort.report.calendar_figures import by_band, by_dose, by_product, negative_control
from vaxmart.designs.cohort.report.comparisons import (
    LIKELIHOOD_RANDOM,
    Comparison,
    detail,
    latest,
    level,
    read_comparisons,
)
from vaxmart.designs.cohort.report.forests import levels_forest, site_forests
from vaxmart.designs.cohort.report.methods import cohort_text, pooling_text
from vaxmart.designs.cohort.report.person_time import person_time
from vaxmart.designs.cohort.report.population import SHEETS, population
from vaxmart.designs.cohort.report.sheets import estimate_sheets
from vaxmart.designs.cohort.settings import Cohort
from vaxmart.pages import wording
from vaxmart.pages.bias import bias_panel
from vaxmart.pages.chapter import Chapter, Key, mostly_within
from vaxmart.pages.document import Block, Flows, Paragraph, folded, under
from vaxmart.pages.estimates import Estimate, MainEstimate
from vaxmart.pages.settings import own_settings
from vaxmart.pages.sheets import MartSheet, Sheet
from vaxmart.pages.source import Source, grouped, known, where
from vaxmart.pages.wording import stratum, values
from vaxmart.settings.analysis import PooledAnalysis

WHY_LIKELIHOOD = (
    "Where a site has too few events for an estimate of its own, this report leads with pooling by likelihood, which "
    "keeps that site. The protocol leaves it out, and so tends to understate effectiveness: events are fewest where "
    "the vaccine does best. The protocol's estimates are in the tables."
)

Pooled = TypeVar("Pooled", bound=PooledAnalysis)


class Effectiveness(Chapter[Pooled]):
    """Estimates by site and window, with what they pool to."""

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return read_comparisons(self.source, self.name)

    @cached_property
    def sites(self) -> list[str]:
        return values(self.rows("site_estimates"), "site")

    @cached_property
    def controls(self) -> list[str]:
        return self.source.study.negative_controls(self.name)

    @cached_property
    def kinds(self) -> list[list[Comparison]]:
        """Estimates with different references or window lengths never share a figure or a table."""
        of_interest = [each for each in self.comparisons if each.outcome not in self.controls]
        return sorted(grouped(of_interest, "reference", "window_days").values(), key=len, reverse=True)

    @property
    def uses_likelihood(self) -> bool:
        return any(each.leads_by_likelihood for each in self.comparisons)

    def design(self) -> str:
        place = self.sites[0] if len(self.sites) == 1 else wording.several(len(self.sites), "site")
        return f"{self.settings.design_name}, {place}"

    def summary(self) -> list[Block]:
        blocks: list[Block] = []
        for comparisons in self.kinds:
            leading = [each for each in comparisons if each.leads]
            blocks += [
                Paragraph(_in_words(rows, len(self.sites))) for rows in grouped(leading, "outcome").values()
            ]
            recent = latest(leading)
            all_said = len({(level(each), each.window_start) for each in recent}) == 1
            if not (all_said and all(each.is_estimated for each in recent)):
                blocks.append(tables.latest_estimates(recent))
        return blocks or [Paragraph("There is no estimate: no site gave one for a vaccinated group.")]

    def notes(self) -> list[str]:
        return [WHY_LIKELIHOOD] * self.uses_likelihood

    def blocks(self) -> list[Block]:
        blocks = [block for comparisons in self.kinds for block in self._estimates(comparisons)]
        controls = [each for each in self.comparisons if each.outcome in self.controls]
        flows = self.source.attrition.get(self.name) if self.rows("person_time") else None
        return [
            *blocks,
            *under("Negative control", self._negative_control(controls)),
            *under(
                "Person-time",
                [*person_time(self.rows("person_time")), *population(self.source, self.name, self.sites)],
            ),
            *under("What each site adjusted for", adjusted_for(self.rows("site_adjustments"))),
            *under("Who was analysed", [Flows(flows)] if flows else []),
        ]

    def _estimates(self, comparisons: Sequence[Comparison]) -> list[Block]:
        first = comparisons[0]
        kind = f" against {wording.status(first.reference)}, {first.window_days}-day windows" * (
            len(self.kinds) > 1
        )
        if len({each.window_start for each in comparisons}) == 1:
            figures = under(f"Effectiveness{kind}", levels_forest(comparisons))
        else:
            figures = [
                *under(f"Effectiveness by dose{kind}", by_dose(comparisons)),
                *under(f"By time since the dose{kind}", by_band(comparisons)),
                *under(f"By product{kind}", by_product(comparisons)),
            ]
        forests = site_forests(comparisons, self.rows("site_weights")) if first.is_pooled else []
        return [
            *figures,
            *under(f"Sites and heterogeneity{kind}", forests),
            *under(f"Every estimate{kind}", self._tables(comparisons)),
        ]

    def _tables(self, comparisons: Sequence[Comparison]) -> Iterator[Block]:
        for rows in grouped(comparisons, "outcome", "age_group").values():
            by_site = [tables.by_site(rows, self.sites)] if rows[0].is_pooled else []
            yield from folded(stratum(rows[0]), [tables.by_window(rows), *by_site], printed=False)

    def _negative_control(self, controls: Sequence[Comparison]) -> Iterator[Block]:
        for rows in grouped(controls, "outcome", "reference", "window_days").values():
            yield from negative_control(rows)
            yield from self._tables(rows)

    def _span(self) -> tuple[date, date]:
        starts = [each.window_start for each in self.comparisons]
        return min(starts), max(starts)

    def varies(self, base: Self) -> bool:
        return not (self.comparisons and base.comparisons) or mostly_within(self._span(), base._span())

    def main_estimates(self) -> Iterator[MainEstimate]:
        """Every window's. The headlines are those of the latest window that has an estimate."""
        for comparisons in self.kinds:
            leading = [each for each in comparisons if each.leads]
            recent = grouped(latest(leading), "outcome", "age_group").values()
            headlines = {
                each.key for rows in recent for each in [one for one in rows if one.is_estimated] or rows[:1]
            }
            for each in leading:
                row = each.row
                yield MainEstimate(
                    each.estimate,
                    each.outcome,
                    compared_with=wording.a_status(each.reference),
                    method=row and (row.method if each.is_pooled else row.adjustment),
                    period_start=each.window_start,
                    period_end=each.window_start + timedelta(each.window_days - 1),
                    events=row and known(row.events),
                    reference_events=row and known(row.reference_events),
                    is_headline=each.key in headlines,
                    site="all" if each.is_pooled else self.sites[0],
                    age_group=each.age_group,
                    status=each.status,
                    product=each.product,
                    time_since_dose=each.time_since_dose,
                    window_days=each.window_days,
                )

    def key_estimates(self) -> dict[Key, Estimate]:
        return {_key(each): each.estimate for each in self.comparisons if each.leads}

    def featured(self) -> list[Key]:
        """For each outcome, the most precise of its latest estimates."""
        recent = [
            each for rows in self.kinds[:1] for each in latest(rows) if each.leads and each.is_estimated
        ]
        return [_key(min(rows, key=lambda each: each.row.se)) for rows in grouped(recent, "outcome").values()]


class CohortEffectiveness(Effectiveness[Cohort]):
    mart_sheets = (
        MartSheet(
            "Person-time", "person_time", "Persons, person-days and events by status and band.", detailed=True
        ),
        *SHEETS,
        MartSheet("Adjustments", "site_adjustments", "What each site adjusted for."),
        MartSheet("Attrition", "attrition", "From the registry to each cohort.", detailed=True),
        MartSheet("Negative controls", "negative_controls", "Apparent effects on the negative controls."),
    )

    @classmethod
    def sheets(cls, source: Source, in_full: Collection[str]) -> Iterator[Sheet]:
        yield from estimate_sheets(source, in_full)
        yield from super().sheets(source, in_full)

    def summary(self) -> list[Block]:
        site = self.sites[0] if len(self.sites) == 1 else "all"
        leading = [each for rows in self.kinds[:1] for each in rows if each.leads and each.is_estimated]
        last_doses = [
            _latest_dose(rows) for rows in grouped(latest(leading), "outcome", "age_group").values()
        ]
        checked = {f"{stratum(each)}: {wording.status(each.status)}": each for each in last_doses}
        return [*super().summary(), *bias_panel(self, site, checked)]

    def methods(self) -> Iterator[str]:
        yield from cohort_text(self.settings)
        if len(self.sites) > 1:
            yield pooling_text(self.settings, self.uses_likelihood)
        yield from own_settings(self.settings, "sites")


def _key(comparison: Comparison) -> Key:
    contrast = f"{wording.status(comparison.status)}{detail(comparison)} against {wording.status(comparison.reference)}"
    return f"{stratum(comparison)}: {contrast}", f"window from {wording.day(comparison.window_start)}"


def _latest_dose(window: Sequence[Comparison]) -> Comparison:
    rows = [each for each in window if each.is_estimated] or window
    return next(each for each in rows if each.status == rows[-1].status)


def _in_words(comparisons: Sequence[Comparison], sites: int) -> str:
    """One outcome's latest window, for the latest dose that has an estimate in it."""
    outcome = wording.outcome(comparisons[0].outcome)
    estimated = [each for each in comparisons if each.is_estimated]
    if not estimated:
        return f"There is no overall estimate against {outcome} in any window."
    recent = where(estimated, window_start=max(each.window_start for each in estimated))
    rows = where(recent, status=values(recent, "status", wording.STATUSES)[-1])
    first = rows[0]
    rows = where(rows, time_since_dose=first.time_since_dose, product=first.product)
    dose = wording.a_status(first.status) + f" ({detail(first).removeprefix(', ')})" * (not first.is_overall)
    findings = wording.listed(
        f"{wording.spoken(each.estimate)} at {wording.ages(each.age_group)}" for each in rows
    )
    finding = (
        f"From {first.window}, the effectiveness of {dose} against {outcome}, "
        f"compared with {wording.a_status(first.reference)}, was {findings}."
    )
    stale = any(each.window_start > first.window_start for each in comparisons)
    return " ".join([finding, *_caveats(rows, sites), *["Later windows have no estimate."] * stale])


def _caveats(rows: Sequence[Comparison], sites: int) -> Iterator[str]:
    unsure = [wording.ages(each.age_group) for each in rows if each.estimate.includes_zero]
    if unsure:
        scope = "The" if len(unsure) == len(rows) else f"At {wording.listed(unsure)} the"
        yield f"{scope} data are also compatible with no effect."
    behind = sorted({each.row.sites for each in rows if each.is_pooled})
    if behind and behind[0] < sites:
        yield f"This rests on {'as few as ' * (len(behind) > 1)}{behind[0]} of the {sites} sites."
    for each in rows:
        if each.leads_by_likelihood and each.row.heterogeneous:
            mixed = wording.spoken(Estimate.of(each.pooled(LIKELIHOOD_RANDOM)))
            yield f"At {wording.ages(each.age_group)} the sites differ, and with random effects it was {mixed}."
    if any(each.estimate.provisional for each in rows):
        yield "This is provisional."
