"""Estimators of the test-negative case-control design: matching, clustered odds ratios and sample size."""
