"""The statistics: typed functions from arrays or frames to results, with no knowledge of dbt or files."""
