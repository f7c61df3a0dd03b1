"""Cox models on calendar days whose log hazard ratio is a spline in time since the dose."""

from vaxmart.estimators.waning.model import Curve, WaningFit, fit_waning, lowest_aic
from vaxmart.estimators.waning.shapes import Spline, candidate_splines

__all__ = ["Curve", "Spline", "WaningFit", "candidate_splines", "fit_waning", "lowest_aic"]
