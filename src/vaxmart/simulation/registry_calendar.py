"""When things happen in the simulated registry: its span, its epidemic waves and its seasonal campaign.

A day is a number of days since 1970, which is how Arrow stores a date.
"""

from datetime import date

import numpy as np
from numpy.typing import NDArray

Days = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]


def day_number(day: date | str) -> int:
    """Return the days from 1970 to a date."""
    return int(np.datetime64(day, "D").astype(np.int64))


CAMPAIGN_START = date(2023, 10, 1)
SEASON = (date(2023, 10, 2), date(2024, 9, 29))  # ISO weeks 2023-W40 to 2024-W39

FIRST_DAY = day_number("2020-12-01")
LAST_DAY = day_number("2024-11-30")
LAST_BOOSTER_DAY = day_number("2023-03-31")
# From this day earlier doses protect no one, so all who lack a seasonal dose are a fair reference.
ESCAPE_DAY = day_number("2023-08-01")
NEVER = day_number("2100-01-01")

# Peak, standard deviation in days, and height as a multiple of the rate between waves.
WAVES = (
    ("2021-01-20", 25, 1.5),
    ("2021-08-01", 25, 1.0),
    ("2021-11-25", 25, 2.0),
    ("2022-01-25", 22, 5.0),
    ("2022-04-10", 22, 2.5),
    ("2022-07-10", 24, 3.5),
    ("2022-10-20", 22, 2.0),
    ("2022-12-28", 24, 2.5),
    ("2023-03-15", 25, 1.2),
    ("2023-12-15", 40, 2.5),
    ("2024-07-10", 30, 1.0),
)
CAMPAIGN_DAYS = 120


def epidemic_curve() -> Floats:
    """Return the share of all exposures to the virus that falls on each day from FIRST_DAY to LAST_DAY."""
    days = np.arange(FIRST_DAY, LAST_DAY + 1)
    rate = np.ones(len(days))
    for peak, spread, height in WAVES:
        rate += height * np.exp(-0.5 * ((days - day_number(peak)) / spread) ** 2)
    return rate / rate.sum()


def campaign_curve() -> Floats:
    """Return the share of seasonal doses given on each day of the campaign: a rush, then a long tail."""
    days = np.arange(CAMPAIGN_DAYS) + 1.0
    doses = days * np.exp(-days / 13)
    return np.asarray(doses / doses.sum())


def draw_days(rng: np.random.Generator, first_day: int, shares: Floats, size: int) -> Days:
    """Draw days, given the share that falls on each day from `first_day`."""
    return (first_day + rng.choice(len(shares), size, p=shares)).astype(np.int32)
