"""Simulated identities: households with twins and namesakes, written down by clerks who make mistakes.

Names are made of syllables and follow a power law, so a few are very common and many are nearly alike.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from string import ascii_lowercase, digits

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray

SYLLABLES = [
    consonant + vowel + ending
    for consonant in ["", "b", "br", "ch", "d", "f", "g", "h", "j", "k", "l", "m", "n", "p", "r", "s", "st", "t", "v"]
    for vowel in "aeiou"
    for ending in ["", "", "l", "n", "r", "s"]
]  # fmt: skip
ACCENTS = str.maketrans("aeiou", "áéíöü")
LAST_BIRTH = np.datetime64("2022-12-31")
HOUSEHOLD_SIZES = {1: 0.30, 2: 0.33, 3: 0.16, 4: 0.14, 5: 0.07}


@dataclass(frozen=True)
class ClericalErrors:
    """The share of records with each fault. `typo` and `blank` apply to each field separately."""

    typo: float = 0.03
    blank: float = 0.01
    accents: float = 0.05
    swapped_names: float = 0.01
    shortened_first_name: float = 0.01
    middle_initial: float = 0.2
    other_first_name: float = 0.002
    other_last_name: float = 0.01
    other_birth_date: float = 0.002
    moved: float = 0.04


@dataclass(frozen=True)
class IdentityDesign:
    """`sources` gives each source's mean number of records per person; above 1 it repeats persons."""

    sources: Mapping[str, float] = field(default_factory=lambda: {"vaccinations": 0.7, "lab": 0.6})
    twin_households: float = 0.06
    namesake_households: float = 0.03
    errors: ClericalErrors = ClericalErrors()


def simulate_identities(persons: int, seed: int, design: IdentityDesign | None = None) -> pd.DataFrame:
    """An `identities` extract with the truth beside it, in the columns `person` and `household`."""
    design = design or IdentityDesign()
    random = np.random.default_rng(seed)
    population = simulate_population(persons, random, design)
    parts = []
    for source, mean in design.sources.items():
        records = random.poisson(mean, persons) if mean > 1 else random.binomial(1, mean, persons)
        seen = population.iloc[random.permutation(np.repeat(np.arange(persons), records))]
        parts.append(write_down(seen, source, random, design.errors))
    return pd.concat(parts, ignore_index=True)


def simulate_population(persons: int, random: Generator, design: IdentityDesign) -> pd.DataFrame:
    """True identities. A household shares its postal code and last name; its last two members may be twins."""
    sizes = random.choice(list(HOUSEHOLD_SIZES), persons, p=list(HOUSEHOLD_SIZES.values()))
    household = np.repeat(np.arange(persons), sizes)[:persons]
    position = np.arange(persons) - np.searchsorted(household, household)
    male = random.random(persons) < 0.5
    years = random.uniform(20, 70, persons)[household] - 25 * (position > 1) + random.uniform(5, 15, persons)
    birth_date = LAST_BIRTH - (years * 365.25).astype("timedelta64[D]")

    last_of_several = (position == sizes[household] - 1) & (position > 0)
    twins = np.flatnonzero(last_of_several & (random.random(persons) < design.twin_households))
    birth_date[twins] = birth_date[twins - 1]
    namesakes = np.flatnonzero((position == 2) & (random.random(persons) < design.namesake_households))
    male[namesakes] = male[namesakes - 2]

    given_names = _vocabulary(4_000, random)
    first = 2 * _power_law(2_000, persons, random) + male
    first[twins] = np.where(first[twins] == first[twins - 1], (first[twins] + 2) % 4_000, first[twins])
    first[namesakes] = first[namesakes - 2]
    middle = given_names[2 * _power_law(2_000, persons, random) + male]
    middle[random.random(persons) >= 0.6] = None
    return pd.DataFrame(
        {
            "person": np.arange(persons),
            "household": household,
            "first_name": given_names[first],
            "middle_name": middle,
            "last_name": _vocabulary(30_000, random)[_power_law(30_000, persons, random)[household]],
            "birth_date": birth_date.astype(str).astype(object),
            "sex": np.where(male, "M", "F").astype(object),
            "postal_code": (68_000 + _power_law(600, persons, random)[household]).astype(str).astype(object),
        }
    )


def write_down(persons: pd.DataFrame, source: str, random: Generator, errors: ClericalErrors) -> pd.DataFrame:
    """One record for each row of `persons`, as `source` would hold it."""
    records = persons.reset_index(drop=True)

    def chosen(share: float) -> NDArray[np.bool_]:
        return random.random(len(records)) < share

    def alter(column: str, share: float, change: Callable[[str], str | None]) -> None:
        rows = chosen(share) & records[column].notna()
        records.loc[rows, column] = [change(value) for value in records.loc[rows, column]]

    replaced = {
        "first_name": errors.other_first_name,
        "last_name": errors.other_last_name,
        "birth_date": errors.other_birth_date,
        "postal_code": errors.moved,
    }
    for column, share in replaced.items():
        rows = chosen(share)
        records.loc[rows, column] = random.choice(records[column].to_numpy(), rows.sum())
    alter("first_name", errors.shortened_first_name, lambda name: name[:3])
    for column in ("first_name", "middle_name", "last_name"):
        alter(column, errors.typo, lambda name: _misspell(name, random))
        alter(column, errors.accents, lambda name: name.translate(ACCENTS).upper())
    alter("middle_name", errors.middle_initial, lambda name: name[0])
    for column in ("birth_date", "postal_code"):
        alter(column, errors.typo, lambda number: _misread_digit(number, random))
    alter("sex", errors.typo / 10, {"M": "F", "F": "M"}.get)
    for column in ("first_name", "middle_name", "last_name", "birth_date", "sex", "postal_code"):
        alter(column, errors.blank, lambda _: None)
    rows = chosen(errors.swapped_names)
    records.loc[rows, ["first_name", "last_name"]] = records.loc[rows, ["last_name", "first_name"]].to_numpy()
    records.insert(0, "record_id", [f"{source[0].upper()}{number:07}" for number in range(len(records))])
    records.insert(0, "source", source)
    return records


def _vocabulary(size: int, random: Generator) -> NDArray[np.object_]:
    draws = zip(random.choice(SYLLABLES, (2 * size, 3)), random.integers(2, 4, 2 * size), strict=True)
    names = dict.fromkeys("".join(syllables[:length]).title() for syllables, length in draws)
    return np.array([name for name in names if len(name) > 3][:size], dtype=object)


def _power_law(values: int, size: int, random: Generator) -> NDArray[np.int64]:
    weights = 1 / (np.arange(values) + 10)
    return random.choice(values, size, p=weights / weights.sum())


def _misspell(name: str, random: Generator) -> str:
    """Drop, add, replace or transpose a letter."""
    at, letter = random.integers(len(name)), ascii_lowercase[random.integers(26)]
    rest = name[at + 1 :]
    endings = [rest, letter + name[at:], letter + rest, rest[:1] + name[at] + rest[1:]]
    return name[:at] + endings[random.integers(len(endings))]


def _misread_digit(number: str, random: Generator) -> str:
    """Replace one digit after the first two, which may well leave a date that does not exist."""
    places = [at for at in range(2, len(number)) if number[at] in digits]
    at = places[random.integers(len(places))]
    return number[:at] + digits[random.integers(10)] + number[at + 1 :]
