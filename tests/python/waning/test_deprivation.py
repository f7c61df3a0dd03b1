import numpy as np
import pandas as pd
import pytest
from statsmodels.multivariate.pca import PCA

from vaxmart.estimators.deprivation import INDICATOR_DIRECTIONS, deprivation_index


@pytest.fixture
def areas():
    random = np.random.default_rng(5)
    hardship = np.linspace(-2, 2, 40)
    return pd.DataFrame(
        {name: sign * hardship + random.normal(0, 0.5, 40) for name, sign in INDICATOR_DIRECTIONS.items()}
    )


def test_index_is_the_first_principal_component_from_zero_to_one(areas):
    expected = PCA(areas, ncomp=1, standardize=True)
    component = expected.factors.to_numpy()[:, 0] * np.sign(expected.loadings.loc["poverty"].iloc[0])
    index = deprivation_index(areas)
    np.testing.assert_allclose(index.scores, (component - component.min()) / np.ptp(component), atol=1e-10)
    assert index.variance_explained == pytest.approx(expected.rsquare[1])


@pytest.mark.parametrize("sign", [1, -1])
def test_higher_is_worse(areas, sign):
    assert np.corrcoef(deprivation_index(sign * areas).scores, sign * areas.poverty)[0, 1] > 0.9


def test_units_do_not_matter(areas):
    rescaled = areas.assign(median_income=50_000 + 9_000 * areas.median_income, poverty=100 * areas.poverty)
    np.testing.assert_allclose(
        deprivation_index(rescaled).scores, deprivation_index(areas).scores, atol=1e-10
    )


def test_an_indicator_coded_the_other_way_round_is_named(areas):
    assert deprivation_index(areas.assign(high_school=-areas.high_school)).contrary_indicators == [
        "high_school"
    ]


def test_a_constant_indicator_gets_no_weight(areas):
    assert deprivation_index(areas.assign(uninsured=0.1)).loadings["uninsured"] == 0


def test_one_area_is_refused(areas):
    with pytest.raises(ValueError, match="two areas"):
        deprivation_index(areas.head(1))
