"""Writing a landed extract, which costs several times more than reading it.

DuckDB takes about as long over a blank column as over a full one. So what is the same in every record, or follows from
its key, becomes a virtual column: it reads like any other, and is never written.
"""

import duckdb

from vaxmart.extracts.preflight import landing_plan
from vaxmart.extracts.quoting import identifier
from vaxmart.extracts.selection import implied_columns
from vaxmart.settings.study import Study


def store(entity: str, rows: str, table: str, study: Study, session: duckdb.DuckDBPyConnection) -> None:
    """Copy the view `rows` to `table`."""
    types = {name: type_ for name, type_, *_ in session.execute(f"describe {rows}").fetchall()}
    may_have_filled_blanks = study.linkage is not None
    implied = {} if may_have_filled_blanks else implied_columns(landing_plan(study).entities[entity])

    def definition(name: str) -> str:
        if name in implied:
            return f"{identifier(name)} {types[name]} as ({implied[name]})"
        # Left to choose, DuckDB first spends as long again on finding that ids seldom repeat.
        return f"{identifier(name)} {types[name]}{' using compression fsst' if name == 'person_id' else ''}"

    written = ", ".join(identifier(name) for name in types if name not in implied)
    session.execute(f"create or replace table {table} ({', '.join(map(definition, types))})")
    session.execute(f"insert into {table} select {written} from {rows}")
