"""The settings of a target trial."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from vaxmart.estimators.trial.risks import MIN_EVENTS
from vaxmart.registry.outcomes import ClinicalAnalysis
from vaxmart.registry.products import unknown_products
from vaxmart.registry.schedule import (
    AGE_BANDS,
    DAYS_SINCE_SERIES,
    OLDEST_STUDIED,
    WASHOUT_DAYS,
    ScheduleRules,
)
from vaxmart.settings.analysis import REGISTRY_NEEDS, Covariate, FollowUp, Needs
from vaxmart.settings.covariates import DERIVED_TYPES_HELP, HistoryAnalysis, PersonCovariate
from vaxmart.settings.fields import (
    OLDEST_AGE,
    AgeGroup,
    Days,
    DaySpan,
    Items,
    Period,
    ProductCode,
    age_bounds,
    day_bounds,
)
from vaxmart.settings.pathogens import Pathogen
from vaxmart.settings.per_site import PerSiteAnalysis
from vaxmart.settings.study import Study

ALWAYS_MATCHED = ("age", "sex", "region")
# The estimator's memory grows with the square of these.
LONGEST_ENROLMENT, LONGEST_FOLLOW_UP = 731, 731


class TrialCovariate(PersonCovariate):
    """A characteristic on the enrolment's first day. A bare name is a categorical column of `persons`."""

    type: Literal["categorical", "numeric", "conditions", "condition_count", "dose"] = Field(
        "categorical", description=f"numeric: a column that `cuts` divides into bands. {DERIVED_TYPES_HELP}"
    )
    cuts: Items[float] | None = Field(
        None, min_length=1, description="For `numeric`: the lowest value of each band but the first."
    )

    @model_validator(mode="after")
    def _numbers_have_cuts(self) -> Self:
        if self.type == "numeric" and not self.cuts:
            raise ValueError(
                f"`{self}` is numeric and a trial matches on levels; add `cuts`, such as [25, 30]"
            )
        if self.cuts and self.type != "numeric":
            raise ValueError(f"`{self}`: `cuts` are for `type: numeric` only")
        return self


class TargetTrial(PerSiteAnalysis, ClinicalAnalysis, HistoryAnalysis):
    """Each day's vaccinees against everyone like them who had no dose yet: absolute risks, as in a trial."""

    branches: ClassVar[frozenset[str]] = frozenset({"registry", "target_trial"})
    common_to_all_sites: ClassVar[tuple[str, ...]] = (
        "protocol", "sites", "follow_up_days", "periods", "age_groups", "outcomes", "negative_control", "history",
        "comparator", "comparator_days", "competing_risk", "min_events", "induction_days",
    )  # fmt: skip

    protocol: Literal["target_trial"]
    enrolment: Period = Field(description="The days on which a trial begins.")
    follow_up_days: int = Field(180, ge=1, le=LONGEST_FOLLOW_UP, description="How long each trial lasts.")
    periods: Items[DaySpan] = Field(
        (),
        description="The days of follow-up that get an estimate, such as 14-89. Day 1 is the day after the dose. "
        "By default all days after the induction, which itself always gets one.",
    )
    induction_days: Days = Field(
        14, description="The first day on which a dose can protect. By default the pathogen's."
    )
    history: Literal["primary_series", "unvaccinated", "any"] = Field(
        "primary_series",
        description="Who is eligible: those with a complete series, those with no dose yet, or all. By default "
        "`any` for a pathogen that has no schedule.",
    )
    products: Items[ProductCode] = Field((), description="The products that make a vaccinee. By default any.")
    comparator: Items[ProductCode] = Field(
        (), description="Products whose recipients are the controls, in place of those with no dose."
    )
    comparator_days: int = Field(
        7, ge=1, le=366, description="With `comparator`: the days that form one trial."
    )
    age_groups: Items[AgeGroup] = Field(
        ("65-79", "80+"), min_length=1, description="Age groups, each with estimates of its own."
    )
    covariates: Items[TrialCovariate] = Field(
        (TrialCovariate(name="previous_infection"),),
        description="What is matched beside age band, sex and region.",
    )
    balance: Items[TrialCovariate] = Field(
        (), description="Further characteristics that are not matched. The report compares the arms on them."
    )
    competing_risk: bool = Field(
        False, description="Treat any other death as a competing risk (Aalen-Johansen), and not as a loss."
    )
    min_events: int = Field(
        MIN_EVENTS, ge=1, description="Persons with an event that each arm needs in a period."
    )
    washout_days: Days = Field(
        WASHOUT_DAYS, description="A dose, positive test or hospitalisation keeps a person out for this long."
    )
    days_since_primary_series: Days = Field(
        DAYS_SINCE_SERIES,
        description="For `primary_series`: how long before a trial the series was complete.",
    )
    doses: ScheduleRules = Field(ScheduleRules(), description="What makes a dose a violation.")
    max_age: int = Field(
        OLDEST_STUDIED, ge=0, le=OLDEST_AGE, description="The oldest age when enrolment begins."
    )
    age_bands: Items[int] = Field(AGE_BANDS, description="The youngest age of each band that is matched.")
    exclude_nursing_homes: bool = Field(True, description="Leave out residents of nursing homes.")

    @classmethod
    def defaults_for(cls, pathogen: Pathogen) -> dict[str, Any]:
        return super().defaults_for(pathogen) | {
            "doses": {"earliest": pathogen.earliest_dose},
            "induction_days": pathogen.induction_days,
            "history": "primary_series" if pathogen.has_schedule else "any",
        }

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.enrolment_days > LONGEST_ENROLMENT:
            raise ValueError(
                f"enrolment: {self.enrolment_days} days are over the limit of {LONGEST_ENROLMENT}"
            )
        for period in self.periods:
            first, last = self.days_of(period)
            if max(first, last) > self.follow_up_days:
                raise ValueError(
                    f"periods: {period} runs past follow_up_days ({self.follow_up_days}); shorten it, or follow longer"
                )
        if both := sorted(set(self.products) & set(self.comparator)):
            raise ValueError(
                f"comparator: `{both[0]}` is also under `products`; a product can be in one arm only"
            )
        ranges = sorted(map(age_bounds, self.age_groups))
        if any(older[0] <= younger[1] for younger, older in pairwise(ranges)):
            raise ValueError(
                "age_groups: they overlap; give the wider one an analysis of its own, with `based_on`"
            )
        names = [covariate.name for covariate in (*self.covariates, *self.balance)]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"`{repeated[0]}` is listed twice in `covariates` and `balance`; drop one")
        for covariate in (*self.covariates, *self.balance):
            if covariate.name in ALWAYS_MATCHED and (
                covariate.type != "categorical" or covariate in self.balance
            ):
                raise ValueError(f"`{covariate}` is always matched; drop it, and for age see `age_bands`")
        return self

    def problems(self, study: Study) -> Iterator[str]:
        if site_problems := list(super().problems(study)):
            yield from site_problems
            return
        if self.history == "primary_series" and not self.disease.has_schedule:
            yield f"history: {self.pathogen} has no primary series; use `any` or `unvaccinated`"
        yield from unknown_products("comparator", self.comparator, study, self.pathogen)
        for variant in self.variants():
            yield from unknown_products("products", variant.products, study, self.pathogen)
            yield from variant.history_problems()
            if unknown := list(variant.outcome_problems()):
                yield from unknown
            elif "lab_tests" in variant.outcome_entities() and variant.washout_days < variant.episode_days:
                yield "washout_days: is under episode_days, so a trial could begin during an infection; raise it"

    def needs(self) -> Needs:
        needs = REGISTRY_NEEDS
        for variant in self.variants():
            columns = tuple(
                Covariate("persons", each.name, "numeric" if each.cuts else "categorical")
                for each in variant.person_covariates()
                if not each.is_derived
            )
            needs |= Needs(required=variant.outcome_entities(), covariates=columns) | variant.history_needs()
        return needs

    def follow_ups(self, site: str) -> Iterator[FollowUp]:
        trial = self.at_site(site)
        for outcome in trial.all_outcomes():
            last_day = min(trial.follow_up_end, trial.last_day_with_data(outcome) or date.max)
            yield FollowUp(trial.outcome(outcome).entities, last_day)

    def supporting_outcomes(self) -> tuple[str, ...]:
        return ("hospitalisation",)

    def person_covariates(self) -> tuple[TrialCovariate, ...]:
        return tuple(each for each in (*self.covariates, *self.balance) if each.name not in ALWAYS_MATCHED)

    def characteristics(self) -> list[str]:
        """The names of all that is matched or compared, beside what always is."""
        names = [*map(str, self.person_covariates()), *(term.name for term in self.derived_terms())]
        return list(dict.fromkeys(names))

    def baselines(self) -> tuple[date, date]:
        return self.enrolment.first, self.enrolment.first

    @property
    def enrolment_days(self) -> int:
        return (self.enrolment.last - self.enrolment.first).days + 1

    @property
    def follow_up_end(self) -> date:
        """The last day of the last trial."""
        return self.enrolment.last + timedelta(self.follow_up_days)

    @property
    def induction(self) -> str | None:
        """The period in which a dose cannot protect yet."""
        return f"1-{self.induction_days - 1}" if 1 < self.induction_days <= self.follow_up_days else None

    def days_of(self, period: str) -> tuple[int, int]:
        """The first and last day of `14-89`, or of `90+`."""
        first, last = day_bounds(period)
        return first, self.follow_up_days if period.endswith("+") else last

    def all_periods(self) -> tuple[str, ...]:
        """Those that are stated, and the induction, which checks for bias."""
        stated = self.periods or (f"{self.induction_days if self.induction else 1}-{self.follow_up_days}",)
        return tuple(dict.fromkeys(filter(None, (self.induction, *stated))))

    def main_period(self) -> str:
        """The longest period after the induction, or else the longest."""

        def rank(period: str) -> tuple[bool, int]:
            first, last = self.days_of(period)
            return first >= self.induction_days, last - first

        return max(self.all_periods(), key=rank)
