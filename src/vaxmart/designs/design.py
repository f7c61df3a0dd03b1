"""What a design hands to the rest of the product."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from vaxmart.designs.exports import Exports
from vaxmart.designs.starting import FirstAnalysis
from vaxmart.disclosure.control import Control
from vaxmart.pages.chapter import Chapter
from vaxmart.settings.analysis import Analysis


@dataclass(frozen=True)
class Design:
    """Each package in `designs` has one, as `DESIGN` in its module `design`."""

    protocols: tuple[type[Analysis], ...]
    """The settings of each `protocol` that it offers."""
    chapter: type[Chapter[Any]]
    control: type[Control] = Control
    """How the counts of its marts are protected. Without one, they are all hidden."""
    exports: Exports = field(default_factory=Exports)
    records: Mapping[str, str] = field(default_factory=dict)
    """For `explain`: queries by title, for the records that only this design reads. They may use $person_id."""
    explanation: Mapping[str, str] = field(default_factory=dict)
    """For `explain`: queries by title, for one analysis. They may use
    $analysis, $pathogen, $person_id and $person_key."""
    first_analysis: FirstAnalysis = lambda _: ()
    """For `init`."""
