"""Bias and coverage of each estimator on simulated studies with a known truth."""
