"""What every protocol's settings tell the rest of the product."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from vaxmart.settings.definitions import DEFINITIONS_KEY, Definitions
from vaxmart.settings.fields import Section
from vaxmart.settings.outcomes import NEGATIVE_CONTROL, label_of
from vaxmart.settings.pathogens import DEFAULT_PATHOGEN, Pathogen

if TYPE_CHECKING:
    from vaxmart.settings.study import Study

LABEL_KEYS = {"based_on", "title"}
"""The keys in which two analyses may differ and still be the same."""


@dataclass(frozen=True)
class Covariate:
    """A column of an extract, beyond the contract's, that an analysis reads."""

    entity: str
    name: str
    kind: Literal["categorical", "numeric", "date", "boolean"] = "categorical"
    required: bool = True


@dataclass(frozen=True)
class Needs:
    """The extracts that must be present, those that are read if present, and their extra columns."""

    required: frozenset[str] = frozenset()
    optional: frozenset[str] = frozenset()
    covariates: tuple[Covariate, ...] = ()

    def __or__(self, other: "Needs") -> "Needs":
        required = self.required | other.required
        covariates = tuple(dict.fromkeys(self.covariates + other.covariates))
        return Needs(required, (self.optional | other.optional) - required, covariates)


REGISTRY_NEEDS = Needs(
    required=frozenset({"persons", "vaccinations"}),
    optional=frozenset({"lab_tests", "admissions", "deaths"}),
    covariates=(Covariate("persons", "region", required=False),),
)
"""Of an analysis that follows a registry's persons to any outcome."""


@dataclass(frozen=True)
class FollowUp:
    """Until when an analysis watches some extracts for events, and how much longer those should run."""

    entities: frozenset[str]
    last_day: date
    wait_days: int = 0


class Analysis(Section):
    """One entry of `analyses`. Each protocol subclasses it and narrows `protocol` to its own name."""

    branches: ClassVar[frozenset[str]] = frozenset()
    """The folders of dbt models that the protocol runs."""

    protocol: str
    based_on: str | None = Field(
        None, description="Another analysis, whose settings are copied before this one's are applied."
    )
    title: str | None = Field(None, min_length=1, description="What reports call it, in place of its name.")

    _definitions: Definitions = PrivateAttr(default_factory=Definitions)

    @model_validator(mode="wrap")
    @classmethod
    def _with_definitions(cls, stated: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(stated, dict):
            return validate(stated)
        stated = dict(stated)
        definitions = stated.pop(DEFINITIONS_KEY, None) or Definitions()
        pathogen = definitions.pathogens.get(str(stated.get("pathogen", DEFAULT_PATHOGEN)))
        analysis = validate(_filled(stated, cls.defaults_for(pathogen)) if pathogen else stated)
        analysis._definitions = definitions
        return analysis

    @classmethod
    def defaults_for(cls, pathogen: Pathogen) -> dict[str, Any]:
        """The defaults that depend on the pathogen, as study.yml would state them."""
        return {}

    @property
    def definitions(self) -> Definitions:
        """The pathogens and outcomes of its study."""
        return self._definitions

    def pathogen_name(self) -> str:
        return DEFAULT_PATHOGEN

    @property
    def disease(self) -> Pathogen:
        return self.definitions.pathogens[self.pathogen_name()]

    def outcome_label(self, name: str) -> str:
        return label_of(name, self.definitions.outcomes, self.disease)

    def negative_controls(self) -> tuple[str, ...]:
        """The outcomes on which any effect shows bias. Death from other causes is one wherever it appears."""
        return (NEGATIVE_CONTROL,)

    def idle_keys(self) -> frozenset[str]:
        """The keys that do nothing beside its pathogen and other settings, which reports need not list."""
        return frozenset()

    def pathogens(self) -> frozenset[str]:
        """The pathogens whose doses it reads."""
        return frozenset({self.pathogen_name()})

    def completed(self, name: str, study: "Study") -> Self:
        """With the settings that it leaves unstated, where they follow from the rest of the study."""
        return self

    def needs(self) -> Needs:
        return Needs()

    def needs_at(self, site: str) -> Needs:
        """The needs of a study whose `site` key is this."""
        return self.needs()

    def follow_ups(self, site: str) -> Iterator[FollowUp]:
        """What the analysis asks of a site's registry, whose feeds are checked against it."""
        return iter(())

    def problems(self, study: "Study") -> Iterator[str]:
        """Faults that show only beside the rest of the study, each as `key: cause and fix`."""
        return iter(())


def _filled(stated: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    nested = {
        key: _filled(stated[key], default)
        for key, default in defaults.items()
        if isinstance(default, dict) and isinstance(stated.get(key), dict)
    }
    return defaults | stated | nested


class PathogenAnalysis(Analysis):
    """An analysis of the vaccines against one pathogen."""

    pathogen: str = Field(
        DEFAULT_PATHOGEN,
        description="What the vaccines are against: a built-in pathogen, or one under `pathogens`.",
    )

    def pathogen_name(self) -> str:
        return self.pathogen


class PooledAnalysis(Analysis):
    """An analysis whose site estimates are pooled."""

    design_name: ClassVar[str]

    min_site_events: int = Field(
        5, ge=0, description="Events that a site's estimate needs, both in its level and in the reference."
    )
    min_pooled_events: int = Field(
        15, ge=0, description="Events, exposed plus reference, that a pooled estimate needs over its sites."
    )
