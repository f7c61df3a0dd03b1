"""Reads all that the manual sends users to. DuckDB 2 stores some SQL, such as `if()`, in a form that 1.x lacks."""

import sys

import duckdb

DOCUMENTED = """
    select table_schema, table_name from information_schema.tables
    where table_schema in ('marts', 'quality', 'landing') or table_name in ('person_time_splits', 'person_links')
"""

assert duckdb.__version__.startswith("1.0."), duckdb.__version__
for path in sys.argv[1:]:
    with duckdb.connect(path, read_only=True) as warehouse:
        tables = warehouse.sql(DOCUMENTED).fetchall()
        assert tables, f"{path} has no marts"
        for schema, table in tables:
            warehouse.sql(f"select sum(hash(whole_row)) from {schema}.{table} as whole_row").fetchall()
    print(f"DuckDB {duckdb.__version__} read {len(tables)} tables and views of {path}")
