"""The DuckDB SQL that carries out a plan."""

import re
from collections.abc import Sequence

from vaxmart.extracts.entities import ENTITIES, Column, Kind
from vaxmart.extracts.plan import ColumnPlan, EntityPlan, PartPlan, StoredColumn
from vaxmart.extracts.quoting import identifier, literal, parquet_scan
from vaxmart.extracts.values import diagnoses
from vaxmart.extracts.values.instants import TIME_OF_DAY

_NUMBER = re.compile(r"U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|BOOLEAN|FLOAT|DOUBLE|DECIMAL\(\d+, ?\d+\)")
_READS_A_FILE = re.compile(r"\b(records|lookup_\d+)\.")
_FRACTIONAL = ("FLOAT", "DOUBLE", "DECIMAL")
_PADDING = r"[\s\x00\x{a0}\x{feff}\x{200b}]*"


def entity_sql(plan: EntityPlan) -> str:
    """The landed entity: each part's records, one after another."""
    selects = [_part_sql(plan, part, rows_before) for part, rows_before in plan.numbered_parts()]
    return union_sql(selects) if selects else _empty_sql(plan)


def implied_columns(plan: EntityPlan) -> dict[str, str]:
    """The landed columns that need nothing from the files but `record_key`, each with its value."""
    if not (parts := plan.numbered_parts()):
        return {}
    values = {
        column.name: {_landed_value(plan, part, column) for part in plan.parts}
        for column in ENTITIES[plan.entity].columns
    } | {"unreadable": set(map(_first_unreadable, plan.parts))}
    return {
        "source_file": _by_part([(before, literal(part.source_file)) for part, before in parts]),
        "record_number": f"record_key - {_by_part([(before, str(before)) for _, before in parts])}",
    } | {
        name: value
        for name, (value, *others) in values.items()
        if not (others or _READS_A_FILE.search(value))
    }


def _by_part(values: Sequence[tuple[int, str]]) -> str:
    """Each value holds from the record after its number on. Nested in halves, as in `union_sql`."""
    if not (half := len(values) // 2):
        return values[0][1]
    earlier, later = _by_part(values[:half]), _by_part(values[half:])
    # The warehouse stores this, and DuckDB 1.0 has no function `if`.
    return f"case when record_key <= {values[half][0]} then {earlier} else {later} end"


def written_type(stored: StoredColumn) -> str:
    """The type in which a column's distinct values are listed and looked up."""
    if stored.type == "DATE" or stored.type.startswith("TIMESTAMP"):
        return "date"
    return stored.type if _NUMBER.fullmatch(stored.type) else "varchar"


def written_sql(stored: StoredColumn, kind: Kind) -> str:
    """A value as the file has it, less any time of day, which would make every value distinct."""
    value = f"records.{identifier(stored.name)}"
    value = f"cast({value} as {written_type(stored)})"
    if kind.is_date and stored.type == "VARCHAR":
        return f"if(strlen({value}) > 11, regexp_replace({value}, {literal(TIME_OF_DAY)}, ''), {value})"
    return value


def text_sql(stored: StoredColumn, missing: Sequence[str]) -> str:
    """An id or free text: trimmed, and null when it is missing."""
    column, markers = f"records.{identifier(stored.name)}", ", ".join(map(literal, ("", *missing)))
    text = f"cast({column} as varchar)"
    if stored.type.endswith("[]"):
        text = f"array_to_string({column}, ' ')"
    elif stored.type.startswith(_FRACTIONAL):
        text = rf"regexp_replace(nullif({text}, 'nan'), '\.0+$', '')"
    elif stored.type == "VARCHAR":
        trimmed = f"regexp_replace({text}, '^{_PADDING}|{_PADDING}$', '', 'g')"
        unguarded = rf"""regexp_replace({trimmed}, '^="(.*)"$', '\1')"""  # Excel's way to keep zeros
        # Most values begin and end with a visible ASCII character, and that costs far less to test.
        is_plain = f"ascii({text}) between 33 and 126 and ascii({text}[-1]) between 35 and 126"
        cleaned = f"if({unguarded} in ({markers}), null, {unguarded})"
        return f"if({is_plain} and {text} not in ({markers}), {text}, {cleaned})"
    return f"if({text} in ({markers}), null, {text})"


def blank_rows_sql(part: PartPlan) -> str:
    return f"select count(*) {_from_sql(part)} where not ({_is_record(part)})"


def bare_persons_sql(part: PartPlan, key: str) -> str:
    """The first row of each id that has only blank rows."""
    return f"""
        select min(record_number) as record_number
        from (
            select
                {_value(part, _column(part, key))} as id,
                1 + records.file_row_number as record_number,
                {_is_record(part)} as is_record
            {_from_sql(part)}
        )
        where id is not null
        group by id
        having not bool_or(is_record)
    """


def union_sql(selects: Sequence[str]) -> str:
    """Nested in halves, because a chain of thousands of parts would be too deep to parse."""
    half = len(selects) // 2
    return f"({union_sql(selects[:half])}) union all ({union_sql(selects[half:])})" if half else selects[0]


def _empty_sql(plan: EntityPlan) -> str:
    entity = ENTITIES[plan.entity]
    types = {"record_key": "bigint", "source_file": "varchar", "record_number": "bigint"}
    types |= {column.name: column.kind.sql_type for column in entity.columns}
    types |= {"unreadable": "varchar"} | ({"covariates": "varchar"} if entity.takes_covariates else {})
    return f"select {', '.join(f'cast(null as {type}) as {identifier(name)}' for name, type in types.items())} limit 0"


def _part_sql(plan: EntityPlan, part: PartPlan, rows_before: int) -> str:
    entity = ENTITIES[plan.entity]
    selected = [
        f"{rows_before + 1} + records.file_row_number as record_key",
        f"{literal(part.source_file)} as source_file",
        "1 + records.file_row_number as record_number",
        *(f"{_landed_value(plan, part, column)} as {identifier(column.name)}" for column in entity.columns),
        f"{_first_unreadable(part)} as unreadable",
        *([f"{_covariates(plan, part)} as covariates"] if entity.takes_covariates else []),
    ]
    return f"select {', '.join(selected)} {_from_sql(part)} where {_is_record(part)}"


def _from_sql(part: PartPlan) -> str:
    joins = [
        f"""left join (
            select
                cast(written as {written_type(column.stored[0])}) as written,
                cast(value as {column.kind.sql_type}) as value,
                cast(to_json(value) as varchar) as json,
                is_unreadable
            from {parquet_scan(column.lookup)}
        ) as {_alias(part, column)} on {written_sql(column.stored[0], column.kind)} = {_alias(part, column)}.written"""
        for column in part.columns
        if column.lookup
    ]
    return f"from {parquet_scan(part.parquet)} as records {' '.join(joins)}"


def _alias(part: PartPlan, column: ColumnPlan) -> str:
    return f"lookup_{part.columns.index(column)}"


def _column(part: PartPlan, name: str) -> ColumnPlan | None:
    return next((column for column in part.columns if column.name == name), None)


def _value(part: PartPlan, column: ColumnPlan | None) -> str:
    if column is None:
        return "null"
    match column.method:
        case "lookup":
            return f"{_alias(part, column)}.value"
        case "date":
            return written_sql(column.stored[0], column.kind)
        case "text":
            return text_sql(column.stored[0], column.missing)
        case "codes":
            return _codes(column)
        case "constant":
            return "null" if column.constant is None else literal(column.constant)


def _codes(column: ColumnPlan) -> str:
    lists = (listed_codes_sql(text_sql(stored, column.missing)) for stored in column.stored)
    return f"nullif(concat_ws(' ', {', '.join(lists)}), '')"


def listed_codes_sql(text: str) -> str:
    """As `diagnoses.listed_codes`, joined by spaces."""
    words = f"upper({text})"
    for pattern, replacement in diagnoses.REWRITES:
        words = f"regexp_replace({words}, {literal(pattern)}, {literal(replacement)}, 'g')"
    codes = f"array_to_string(regexp_extract_all(words, {literal(diagnoses.ANY_CODE)}), ' ')"
    chosen = f"if(regexp_matches(words, {literal(diagnoses.ICD_10)}), {codes}, trim(words))"
    return f"nullif(list_transform([{words}], lambda words: {chosen})[1], '')"


def _with_successions(part: PartPlan, column: ColumnPlan) -> str:
    written = f"cast({_alias(part, column)}.written as varchar)" if column.lookup else "''"
    day = f"cast({_value(part, _column(part, 'vaccination_date'))} as date)"
    cases = [
        f"when {written} = {literal(later.written)} and {day} >= date '{later.first_day}' "
        f"then {literal(later.product)}"
        for later in sorted(column.successions, key=lambda later: later.first_day, reverse=True)
    ]
    return f"case {' '.join(cases)} else {_value(part, column)} end"


def _landed_value(plan: EntityPlan, part: PartPlan, column: Column) -> str:
    read = _column(part, column.name)
    value = _with_successions(part, read) if read and read.successions else _value(part, read)
    if read and read.overflows_into:
        value = f"split_part({value}, ' ', 1)"
    for main in part.columns:
        if main.overflows_into == column.name:
            further = f"nullif(regexp_replace({_value(part, main)}, '^[^ ]* ?', ''), '')"
            value = f"nullif(concat_ws(' ', {further}, {value}), '')"
    if column.name == "site" and plan.site is not None:
        value = f"coalesce({value}, {literal(plan.site)})"
    if column.name == "birth_year" and plan.age_year is not None:
        age = f"cast({_value(part, _column(part, 'age'))} as integer)"
        value = f"coalesce(cast({value} as integer), {plan.age_year} - {age})"
    return f"cast({value} as {column.kind.sql_type})"


def _first_unreadable(part: PartPlan) -> str:
    cases = [
        f"when {_alias(part, column)}.is_unreadable then {literal(column.name)}"
        for column in part.columns
        if column.has_unreadable
    ]
    return f"case {' '.join(cases)} end" if cases else "cast(null as varchar)"


def _covariates(plan: EntityPlan, part: PartPlan) -> str:
    """JSON text, put together from pieces that were encoded once for each distinct value."""
    pieces = ["'{'"]
    for position, name in enumerate(plan.covariates):
        column = _column(part, name)
        value = (
            literal(plan.site) if name == "site" and column is None and plan.site else _value(part, column)
        )
        encoded = f"cast(to_json(cast({value} as varchar)) as varchar)"
        pieces += [
            f"'{', ' if position else ''}' || cast(to_json({literal(name)}) as varchar) || ': '",
            f"coalesce({f'{_alias(part, column)}.json' if column and column.lookup else encoded}, 'null')",
        ]
    return f"concat({', '.join(pieces)}, '}}')"


def _is_record(part: PartPlan) -> str:
    filled = [
        f"{_value(part, column)} is not null"
        + (f" or {_alias(part, column)}.is_unreadable is true" if column.lookup else "")
        for column in part.columns
        if column.name in part.blank_without
    ]
    if part.bare_persons:
        filled.append(
            f"1 + records.file_row_number in (select record_number from {parquet_scan(part.bare_persons)})"
        )
    return " or ".join(filled) or "true"
