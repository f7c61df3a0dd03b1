"""The optional Spark engine: person-level models run on Spark, and their aggregates come back to DuckDB."""
