import numpy as np
import pandas as pd
import pytest

from vaxmart.estimators.case_control.lots import draw_lots
from vaxmart.simulation.sari import SariTruth, draw_patients


@pytest.fixture
def patients() -> pd.DataFrame:
    """900 simulated patients at eight hospitals, some large enough for CR2's quadrature and some not."""
    people = draw_patients(900, np.random.default_rng(4), SariTruth())
    return people.assign(
        exposed=people["onset"] - people["dose_day"] >= 14,
        cluster=people["site"],
        lot=draw_lots(people["person_id"], 23),
    )
