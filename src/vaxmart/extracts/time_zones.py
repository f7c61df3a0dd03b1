"""The SQL that finds the days of instants, whether a file stores them as such or as text with a zone."""

import re

import duckdb

from vaxmart.extracts.quoting import literal
from vaxmart.extracts.values import instants

NAMES_OF_UTC = ("UTC", "Etc/UTC", "GMT", "Z", "+00:00")
_SURVEYED_ROWS = 200_000


def _in_utc(value: str, stored_type: str) -> str:
    """DuckDB reads INT96 as a time without a zone, which is the time in UTC."""
    is_zoned = "TZ" in stored_type or "ZONE" in stored_type
    return f"timezone('UTC', cast({value} as timestamptz))" if is_zoned else f"cast({value} as timestamp)"


def instant_sql(value: str, stored_type: str) -> str:
    return f"timezone('UTC', {_in_utc(value, stored_type)})"


def local_time_sql(value: str, stored_type: str, zone: str) -> str:
    if re.match(r"[+-]\d", zone):
        return f"({_in_utc(value, stored_type)} + to_minutes({_offset_sql(literal(zone))}))"
    return f"timezone({literal(zone)}, {instant_sql(value, stored_type)})"


def day_sql(value: str, stored_type: str, zone: str) -> str:
    return f"cast({local_time_sql(value, stored_type, zone)} as date)"


def _offset_sql(zone: str) -> str:
    """Minutes east of UTC."""
    digits = f"replace({zone}[2:], ':', '')"
    minutes = f"60 * try_cast({digits}[1:2] as integer) + coalesce(try_cast({digits}[3:4] as integer), 0)"
    return f"""case
        when prefix({zone}, '+') then {minutes}
        when prefix({zone}, '-') then -({minutes})
        when {zone} = 'CET' then 60
        when {zone} = 'CEST' then 120
        else 0
    end"""


def _clocks_sql(value: str) -> str:
    """A struct of a text's date, time and zone, all blank unless it has a zone."""
    unpacked = rf"regexp_replace(trim({value}), {literal(instants.PACKED_ZONED_TIME)}, '\1T\2:\3\4')"
    fields = "['day', 'hour', 'minute', 'half', 'zone']"
    return f"regexp_extract({unpacked}, {literal(instants.ZONED_TIME)}, {fields})"


def _minutes_sql(clock: str) -> str:
    """From the written day's midnight in UTC."""
    hour = f"try_cast({clock}.hour as integer)"
    hours = f"if({clock}.half = '', {hour}, {hour} % 12 + if(upper({clock}.half) = 'PM', 12, 0))"
    return f"60 * {hours} + try_cast({clock}.minute as integer) - ({_offset_sql(f'{clock}.zone')})"


def marked_sql(value: str, scan: str, session: duckdb.DuckDBPyConnection) -> str | None:
    """The date may be in any form, which is settled later, so the time is only made short and kept beside it."""
    is_zoned = f"strlen({value}) > 12 and {_clocks_sql(value)}.zone != ''"
    if not session.execute(f"select 1 from {scan} where {is_zoned} limit 1").fetchall():
        return None
    step = f"cast(floor(({_minutes_sql('clock')}) / {instants.STEP_MINUTES}) as integer) * {instants.STEP_MINUTES}"
    marked = f"if(clock.zone = '', {value}, concat(clock.day, '{instants.MARK}', {step}))"
    return f"list_transform([{_clocks_sql(value)}], lambda clock: {marked})[1]"


def share_of_eastern_midnights(
    value: str, stored_type: str, zone: str | None, scan: str, session: duckdb.DuckDBPyConnection
) -> float:
    """Among a column's first times in UTC. A time that states another zone has its own day."""
    first_rows = f"(select {value} from {scan} limit {_SURVEYED_ROWS})"
    if zone in NAMES_OF_UTC:
        utc = _in_utc(value, stored_type)
        minutes = f"select 60 * hour({utc}) + minute({utc}) as minute from {first_rows}"
    elif stored_type == "VARCHAR":
        minutes = f"""
            select {_minutes_sql("clock")} as minute
            from (select if(strlen({value}) > 12, {_clocks_sql(value)}, null) as clock from {first_rows})
            where {_offset_sql("clock.zone")} = 0 and clock.zone != ''
        """
    else:
        return 0
    rows = dict(
        session.execute(f"select minute, count(*) from ({minutes}) where minute >= 0 group by 1").fetchall()
    )
    return instants.eastern_midnights(rows) / max(sum(rows.values()), 1)
