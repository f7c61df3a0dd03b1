"""The settings of the three cohort protocols."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from vaxmart.designs.cohort.settings_parts import (
    CohortCovariate,
    DoseRules,
    Entry,
    Windows,
)
from vaxmart.registry.outcomes import ClinicalAnalysis
from vaxmart.registry.products import unknown_products
from vaxmart.registry.schedule import AGE_BANDS, DAYS_SINCE_SERIES, OLDEST_STUDIED, WASHOUT_DAYS
from vaxmart.settings.analysis import REGISTRY_NEEDS, Covariate, FollowUp, Needs, PooledAnalysis
from vaxmart.settings.covariates import HistoryAnalysis
from vaxmart.settings.fields import OLDEST_AGE, AgeGroup, Day, Days, Items, age_bounds
from vaxmart.settings.messages import suggestion
from vaxmart.settings.pathogens import Pathogen
from vaxmart.settings.per_site import PerSiteAnalysis

if TYPE_CHECKING:
    from vaxmart.settings.study import Study

DAYS_AFTER_PRIMARY_SERIES = 168
SEASON_BANDS = (14, 90, 180)
MAX_DATE_COVARIATES = 20
ALWAYS_ADJUSTED = ("age", "sex", "region")
_COLUMN_KINDS: dict[str, Any] = {
    "categorical": "categorical",
    "numeric": "numeric",
    "spline": "numeric",
    "date": "date",
}


class Cohort(PerSiteAnalysis, ClinicalAnalysis, HistoryAnalysis, PooledAnalysis):
    """What the booster, primary and seasonal cohorts share."""

    branches: ClassVar[frozenset[str]] = frozenset({"registry", "cohort", "pooling", "network"})
    common_to_all_sites: ClassVar[tuple[str, ...]] = (
        "protocol",
        "sites",
        "min_site_events",
        "min_pooled_events",
    )

    windows: Windows = Field(description="The windows of follow-up.")
    age_groups: Items[AgeGroup] = Field(
        ("65-79", "80+"),
        min_length=1,
        description="Age groups, each with models of its own. They may overlap.",
    )
    covariates: Items[CohortCovariate] = Field(
        (CohortCovariate(name="previous_infection"),),
        description="What the full model adds to age, sex and region.",
    )
    reference: str = Field(description="The status that the others are compared with.")
    time_bands: dict[str, Days] | Items[Days] = Field(
        {"<12 weeks": 0, "12-24 weeks": 85, "24+ weeks": 169},
        description="Each band's first day, as a list or by name. Days count from the end of a booster's "
        "induction, and from the dose itself in a seasonal cohort.",
    )
    by_product: bool = Field(False, description="Also estimate by the product of the latest dose.")
    ties: Literal["efron", "breslow"] = Field("efron", description="How events on one day are handled.")
    engine: Literal["risk_sets", "lifelines"] = Field(
        "risk_sets", description="lifelines fits one row per split: the same estimates, far more slowly."
    )
    doses: DoseRules = Field(DoseRules(), description="The dose rules.")
    consolidation_days: Days = Field(
        30, description="A window is provisional until the data run this long past its end."
    )
    max_age: int = Field(OLDEST_STUDIED, ge=0, le=OLDEST_AGE, description="The oldest age at baseline.")
    age_by: Literal["birth_date", "birth_year"] = Field(
        "birth_date", description="birth_year: the age reached by the end of the calendar year."
    )
    age_adjustment: Literal["bands", "spline"] = Field(
        "bands", description="spline: a natural cubic spline with knots at the quartiles of age."
    )
    age_bands: Items[int] = Field(AGE_BANDS, description="The youngest age of each band.")
    exclude_nursing_homes: bool = Field(True, description="Leave out residents of nursing homes.")
    exclude_previous_infection: bool = Field(
        False, description="Leave out those who tested positive before baseline."
    )
    early_vaccinee_percent: int = Field(
        0, ge=0, le=99, description="Leave out this first share of vaccinees in each age group of five years."
    )
    recommended_starts: dict[AgeGroup, Day] = Field(
        {},
        description="By age at first dose, the day from which vaccination was recommended. "
        "An earlier first dose excludes the person; replaces early_vaccinee_percent.",
    )

    @classmethod
    def defaults_for(cls, pathogen: Pathogen) -> dict[str, Any]:
        doses = {"earliest": pathogen.earliest_dose, "induction_days": pathogen.induction_days}
        return super().defaults_for(pathogen) | {"doses": doses}

    @field_validator("covariates")
    @classmethod
    def _usable_covariates(cls, covariates: tuple[CohortCovariate, ...]) -> tuple[CohortCovariate, ...]:
        names = [covariate.name for covariate in covariates]
        if len(set(names)) < len(names):
            raise ValueError("a covariate is listed twice")
        if sum(covariate.varies_in_time for covariate in covariates) > MAX_DATE_COVARIATES:
            raise ValueError(f"at most {MAX_DATE_COVARIATES} covariates can change on a date")
        for covariate in covariates:
            if covariate.name in (*ALWAYS_ADJUSTED, "previous_infection") and covariate.type != "categorical":
                raise ValueError(f"`{covariate}` takes no type; for age, see age_adjustment")
        return tuple(covariate for covariate in covariates if covariate.name not in ALWAYS_ADJUSTED)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.reference not in self.estimated_statuses():
            raise ValueError(
                f"reference: no status is `{self.reference}`; {suggestion(self.reference, self.estimated_statuses())}"
            )
        starts = list(self.bands().values())
        if not starts or starts != sorted(set(starts)) or starts[0] > self.first_banded_day():
            raise ValueError(
                f"time_bands: the first days must rise, starting from day {self.first_banded_day()}"
            )
        if "any" in self.bands():
            raise ValueError("time_bands: `any` names the overall row; give the band another name")
        for each in self.covariates:
            if each.type == "season_dose" and self.pathogen in (each.pathogens or ()):
                raise ValueError(
                    f"covariates: `{each}` lists {self.pathogen}, whose doses are this analysis's exposure; "
                    "list only other pathogens"
                )
        if self.engine == "lifelines" and self.ties != "efron":
            raise ValueError("ties: lifelines has Efron ties only; drop `ties` or `engine`")
        ranges = sorted(map(age_bounds, self.recommended_starts))
        if any(older[0] <= younger[1] for younger, older in pairwise(ranges)):
            raise ValueError("recommended_starts: the age groups overlap")
        return self

    def problems(self, study: "Study") -> Iterator[str]:
        if site_problems := list(super().problems(study)):
            yield from site_problems
            return
        for variant in self.variants():
            yield from variant.outcome_problems()
        yield from self.history_problems()
        rules = [rule for variant in self.variants() for rule in variant.doses.allowed]
        if not self.disease.has_schedule and not isinstance(self, SeasonalCohort):
            yield (
                f"pathogen: {self.protocol} compares doses of a primary series and boosters, which "
                f"{self.pathogen} does not have; use `protocol: seasonal_cohort`"
            )
        elif not self.disease.has_schedule and rules:
            yield f"doses.allowed: {self.pathogen} has no schedule of doses; remove the key"
        yield from unknown_products(
            "doses.allowed",
            (code for rule in rules for code in rule.products + rule.after),
            study,
            self.pathogen,
        )

    def needs(self) -> Needs:
        needs = REGISTRY_NEEDS
        for variant in self.variants():
            columns = tuple(
                Covariate("persons", each.name, _COLUMN_KINDS[each.type])
                for each in variant.covariates
                if each.type in _COLUMN_KINDS and not each.is_derived
            )
            needs |= Needs(required=variant.outcome_entities(), covariates=columns) | variant.history_needs()
        return needs

    def baselines(self) -> tuple[date, date]:
        starts = self.windows.starts()
        return starts[0], starts[-1]

    def follow_ups(self, site: str) -> Iterator[FollowUp]:
        cohort = self.at_site(site)
        yield FollowUp(cohort.outcome_entities(), cohort.windows.end, cohort.consolidation_days)

    def bands(self) -> dict[str, int]:
        """Each band's name and first day."""
        if isinstance(self.time_bands, dict):
            return self.time_bands
        starts = self.time_bands
        ends = [*(f"-{start - 1}" for start in starts[1:]), "+"]
        return {f"{start}{end} days": start for start, end in zip(starts, ends, strict=False)}

    def first_banded_day(self) -> int:
        return 0

    def estimated_statuses(self) -> tuple[str, ...]:
        """The statuses that get an estimate or can be the reference."""
        raise NotImplementedError

    def entry_rule(self) -> Entry | None:
        raise NotImplementedError


class ScheduleCohort(Cohort):
    """A cohort whose statuses follow the numbered doses of the schedule."""

    entry: Entry | Literal["window_start"] | None = Field(
        None,
        description="By default it follows the reference: the window's start for unvaccinated, 168 days after "
        "completion for primary, and the day that the next booster is allowed for a booster.",
    )

    def estimated_statuses(self) -> tuple[str, ...]:
        return ("unvaccinated", "primary", *(f"booster_{n + 1}" for n in range(self.doses.max_boosters)))

    def entry_rule(self) -> Entry | None:
        if self.entry is not None:
            return self.entry if isinstance(self.entry, Entry) else None
        if self.reference == "unvaccinated":
            return None
        days = DAYS_AFTER_PRIMARY_SERIES if self.reference == "primary" else self.doses.min_booster_interval
        return Entry(after=self.reference, days=days)


def _default(key: str, value: Any) -> Any:
    """A shared key with a protocol's own default."""
    field = Cohort.model_fields[key]
    own = Field(value, description=field.description)
    own.metadata = field.metadata
    return own


class BoosterCohort(ScheduleCohort):
    """Boosters against a primary series completed at least 24 weeks ago."""

    design_name: ClassVar[str] = "Booster cohort"

    protocol: Literal["booster_cohort"]
    age_groups: Items[AgeGroup] = _default("age_groups", ("50-64", "65-79", "80+"))
    reference: str = _default("reference", "primary")
    early_vaccinee_percent: int = _default("early_vaccinee_percent", 5)


class PrimaryCohort(ScheduleCohort):
    """The primary series and boosters against the unvaccinated."""

    default_test_days_before: ClassVar[int] = 21
    design_name: ClassVar[str] = "Primary series cohort"

    protocol: Literal["primary_cohort"]
    reference: str = _default("reference", "unvaccinated")
    exclude_previous_infection: bool = _default("exclude_previous_infection", True)


class SeasonalCohort(Cohort):
    """A season's dose against none, among those eligible when the campaign starts."""

    design_name: ClassVar[str] = "Seasonal cohort"

    protocol: Literal["seasonal_cohort"]
    campaign_start: Day = Field(description="The campaign's first day, which is the baseline.")
    days_since_primary_series: Days = Field(
        DAYS_SINCE_SERIES, description="The series was complete this long before baseline."
    )
    washout_days: Days = Field(
        WASHOUT_DAYS,
        description="A dose, positive test or hospitalisation this soon before baseline excludes the person.",
    )
    exclude_earlier_doses: bool | None = Field(
        None,
        description="A dose at any time before baseline excludes the person. By default true for rsv alone.",
    )
    reference: str = _default("reference", "no_seasonal_dose")
    time_bands: dict[str, Days] | Items[Days] = _default("time_bands", SEASON_BANDS)

    @classmethod
    def defaults_for(cls, pathogen: Pathogen) -> dict[str, Any]:
        later_bands = (day for day in SEASON_BANDS[1:] if day > pathogen.induction_days)
        return super().defaults_for(pathogen) | {
            "time_bands": (pathogen.induction_days, *later_bands),
            "exclude_earlier_doses": pathogen.dose_lasts_for_life or None,
        }

    @model_validator(mode="after")
    def _windows_reach_the_campaign(self) -> Self:
        if self.windows.end < self.campaign_start:
            raise ValueError(f"windows: all of them end before campaign_start ({self.campaign_start})")
        return self

    def baselines(self) -> tuple[date, date]:
        return self.campaign_start, self.campaign_start

    def first_banded_day(self) -> int:
        return self.doses.induction_days

    def estimated_statuses(self) -> tuple[str, ...]:
        return ("no_seasonal_dose", "seasonal_dose")

    def supporting_outcomes(self) -> tuple[str, ...]:
        return ("hospitalisation",)

    def entry_rule(self) -> Entry | None:
        return (
            Entry(after="primary", days=self.days_since_primary_series) if self.disease.has_schedule else None
        )
