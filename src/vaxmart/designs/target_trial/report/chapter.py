"""The chapter of a target trial."""

from collections.abc import Iterator
from functools import cached_property
from typing import Self

from vaxmart.designs.target_trial.report import figures, tables
from vaxmart.designs.target_trial.report.methods import methods_text
from vaxmart.designs.target_trial.settings import TargetTrial
from vaxmart.pages import wording
from vaxmart.pages.bias import bias_panel
from vaxmart.pages.chapter import Chapter, Key, mostly_within
from vaxmart.pages.document import Block, Flows, Paragraph, folded, under
from vaxmart.pages.estimates import Estimate, MainEstimate
from vaxmart.pages.settings import own_settings
from vaxmart.pages.sheets import MartSheet
from vaxmart.pages.source import Row, grouped, known, where


class TrialChapter(Chapter[TargetTrial]):
    mart_sheets = (
        MartSheet(
            "Trial estimates", "trial_effectiveness", "Risks, their ratio and their difference, by period."
        ),
        MartSheet(
            "Trial curves",
            "trial_curves",
            "Cumulative risks.",
            True,
            lambda row: row.at_risk_control is not None,
        ),
        MartSheet("Trial arms", "trial_characteristics", "The arms' characteristics.", detailed=True),
        MartSheet(
            "Trial flow", "trial_flow", "From the registry to the vaccinees with a control.", detailed=True
        ),
    )

    @cached_property
    def sites(self) -> list[str]:
        """The total, if there is one, comes first."""
        return wording.values(self.rows("trial_effectiveness"), "site", ["all"])

    @property
    def arms(self) -> dict[str, str]:
        if not self.settings.comparator:
            return {"vaccinated": "Vaccinated", "control": "Controls"}
        products = wording.products(self.settings, self.settings.products) or "Other products"
        return {"vaccinated": products, "control": wording.products(self.settings, self.settings.comparator)}

    def at(self, mart: str, site: str) -> list[Row]:
        """By outcome and age group, as the study lists them, and then by day."""
        outcomes, ages = self.settings.all_outcomes(), self.settings.age_groups
        return sorted(
            where(self.rows(mart), site=site),
            key=lambda row: (
                outcomes.index(row.outcome),
                ages.index(row.age_group),
                (row.last_day, -row.first_day) if mart == "trial_effectiveness" else row.day,
            ),
        )

    @cached_property
    def leading(self) -> list[Row]:
        rows = self.at("trial_effectiveness", self.sites[0]) if self.sites else []
        return [
            row
            for row in rows
            if row.period == self.settings.main_period() and row.outcome in self.settings.outcomes
        ]

    def design(self) -> str:
        own = [site for site in self.sites if site != "all"]
        return f"Target trial, {own[0] if len(own) == 1 else wording.several(len(own), 'site')}"

    def methods(self) -> Iterator[str]:
        yield from methods_text(self.settings)
        yield from own_settings(self.settings, "sites")

    def summary(self) -> list[Block]:
        comparator = f", compared with {self.arms['control']}" if self.settings.comparator else ""
        findings = [
            Paragraph(
                f"Against {wording.outcome(outcome)} on days {wording.band(rows[0].period)} after the dose"
                f"{comparator}: {'; '.join(map(self._in_words, rows))}."
            )
            for outcome, rows in grouped(self.leading, "outcome").items()
        ]
        checked = {wording.stratum(row): row for row in self.leading if row.ve is not None}
        return [*findings, *(bias_panel(self, self.sites[0], checked) if checked else [])]

    def _in_words(self, row: Row) -> str:
        estimate, ages = Estimate.of(row), wording.ages(row.age_group)
        if estimate.value is None:
            return f"at {ages} there is no estimate ({estimate.reason})"
        text = f"at {ages} effectiveness was {wording.spoken(estimate)}"
        if row.risk_control is not None:
            vaccinated, control = (
                tables.risk(100 * risk) for risk in (row.risk_vaccinated, row.risk_control)
            )
            text += f", from a risk of {vaccinated}% against {control}%"
        if row.number_needed_to_vaccinate_upper is not None:
            text += f", so one event was prevented for every {tables.whole(row.number_needed_to_vaccinate)} vaccinated"
        return text

    def blocks(self) -> list[Block]:
        if not self.sites:
            return []
        first, *others = self.sites
        flows = self.source.attrition.get(self.name)
        return [
            *under("Risks", self._risks(first)),
            *under("Each site", (block for site in others for block in folded(site, self._risks(site)))),
            *under("The two arms", self._arms(others or [first])),
            *under("Who was in the trials", [Flows(flows)] if flows else []),
        ]

    def _risks(self, site: str) -> Iterator[Block]:
        days = self.at("trial_curves", site)
        yield from figures.risk_curves(site, days, self.arms)
        yield tables.by_period(self.at("trial_effectiveness", site), self.arms)
        yield from folded("How many are still followed", tables.at_risk(days, self.arms))

    def _arms(self, sites: list[str]) -> Iterator[Block]:
        if not self.settings.balance:
            yield Paragraph(
                "The arms are equal in all that was matched. The study named nothing else to compare."
            )
        for site in sites:
            levels = where(self.rows("trial_characteristics"), site=site)
            drawn, table = figures.balance(site, levels), tables.characteristics(levels, self.arms)
            yield from (
                folded(site, [*drawn, *table]) if len(sites) > 1 else [*drawn, *folded("Every level", table)]
            )

    def varies(self, base: Self) -> bool:
        own, other = self.settings, base.settings
        same_question = (own.pathogen, own.history, own.comparator) == (
            other.pathogen,
            other.history,
            other.comparator,
        )
        return same_question and mostly_within(
            (own.enrolment.first, own.enrolment.last), (other.enrolment.first, other.enrolment.last)
        )

    def main_estimates(self) -> Iterator[MainEstimate]:
        """Every period's but the induction's, which is a check."""
        trial = self.settings
        for row in self.at("trial_effectiveness", self.sites[0]) if self.sites else ():
            if row in self.leading or (row.outcome in trial.outcomes and row.period != trial.induction):
                yield MainEstimate(
                    Estimate.of(row),
                    row.outcome,
                    compared_with=self.arms["control"]
                    if trial.comparator
                    else "matched controls with no dose",
                    method="aalen_johansen" if trial.competing_risk else "kaplan_meier",
                    period_start=trial.enrolment.first,
                    period_end=trial.follow_up_end,
                    events=known(row.events),
                    reference_events=known(row.reference_events),
                    is_headline=row in self.leading,
                    site=row.site,
                    age_group=row.age_group,
                    time_since_dose=f"{row.period} days",
                )

    def key_estimates(self) -> dict[Key, Estimate]:
        rows = self.at("trial_effectiveness", self.sites[0]) if self.sites else []
        return {_key(row): Estimate.of(row) for row in rows}

    def featured(self) -> list[Key]:
        return list(map(_key, self.leading))


def _key(row: Row) -> Key:
    return wording.stratum(row), f"days {wording.band(row.period)}"
