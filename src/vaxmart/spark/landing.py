"""Carrying out a landing plan on Spark, as `extracts.selection` does on DuckDB.

It is written with DataFrame functions, so that a user's column names and values never pass through SQL.
"""

import re
from collections.abc import Iterator
from functools import reduce
from operator import or_
from pathlib import Path

import pyarrow.parquet as pq
from pyspark.sql import Column, DataFrame, SparkSession, types
from pyspark.sql import functions as sql

from vaxmart.extracts.entities import ENTITIES, Kind
from vaxmart.extracts.formats.table import ROW_NUMBER
from vaxmart.extracts.plan import ColumnPlan, EntityPlan, PartPlan, StoredColumn
from vaxmart.extracts.values import diagnoses
from vaxmart.extracts.values.instants import TIME_OF_DAY

PARTS_PER_BATCH = 64

_EXACT_TYPES: dict[str, types.DataType] = {
    "VARCHAR": types.StringType(),
    "BOOLEAN": types.BooleanType(),
    "TINYINT": types.ByteType(),
    "SMALLINT": types.ShortType(),
    "INTEGER": types.IntegerType(),
    "BIGINT": types.LongType(),
    "DATE": types.DateType(),
}
# Spark spells these in its own way, so they can be looked up but cannot serve as text.
_LOOKED_UP_TYPES: dict[str, types.DataType] = {
    "FLOAT": types.FloatType(),
    "DOUBLE": types.DoubleType(),
    "TIMESTAMP": types.TimestampType(),
    "TIMESTAMP_NS": types.LongType(),
}
_NANOSECONDS_A_DAY = 86_400 * 10**9
_PADDING = r"[ \t\n\f\r\x00\u00a0\ufeff\u200b]*"
_TIME_OF_DAY = TIME_OF_DAY.removesuffix("$") + r"\z"  # in Java, $ also matches before a last line break
_INFINITE_DAYS = 2**31 - 1  # how DuckDB writes PostgreSQL's `infinity`


def can_land(plan: EntityPlan) -> bool:
    """Whether Spark reads every part exactly as the check did. If not, DuckDB lands the entity."""
    return bool(plan.parts) and all(_is_readable(part) for part in plan.parts)


def landed_batches(spark: SparkSession, plan: EntityPlan) -> Iterator[DataFrame]:
    """The landed entity. A batch's files are read side by side, and its plan stays small enough to optimise."""
    parts = plan.numbered_parts()
    for first in range(0, len(parts), PARTS_PER_BATCH):
        batch = parts[first : first + PARTS_PER_BATCH]
        yield reduce(
            lambda a, b: a.union(b), (_Part(spark, plan, part).landed(before) for part, before in batch)
        )


def spark_path(path: Path) -> str:
    """Spark reads a path as a pattern, and on a cluster would look for it in HDFS."""
    return "file:" + re.sub(r"[\[\]{}*?\\]", r"\\\g<0>", str(path.absolute()))


def _is_readable(part: PartPlan) -> bool:
    if part.parquet.name.startswith(("_", ".")) or ":" in str(part.parquet):  # Hadoop skips or refuses these
        return False
    schema = pq.read_schema(part.parquet)
    names = [name.casefold() for name in schema.names]
    return "_metadata" not in names and all(
        names.count(stored.name.casefold()) == 1
        and stored.name in schema.names
        and (
            stored.type in _EXACT_TYPES
            or (stored.type in _LOOKED_UP_TYPES and column.method in ("lookup", "date"))
        )
        for column in part.columns
        for stored in column.stored
    )


def _spark_type(kind: Kind) -> str:
    return kind.sql_type.replace("varchar", "string")


def _unless_blank(text: Column) -> Column:
    return sql.when(text != "", text)


def _listed_codes(text: Column) -> Column:
    """As `diagnoses.listed_codes`, joined by spaces."""
    words = sql.upper(text)
    for pattern, replacement in diagnoses.REWRITES:
        words = sql.regexp_replace(words, pattern, replacement.replace("\\", "$"))
    codes = sql.array_join(sql.regexp_extract_all(words, sql.lit(diagnoses.ANY_CODE), 0), " ")
    return _unless_blank(sql.when(words.rlike(diagnoses.ICD_10), codes).otherwise(sql.trim(words)))


class _Part:
    def __init__(self, spark: SparkSession, plan: EntityPlan, part: PartPlan) -> None:
        self._spark, self._plan, self._part = spark, plan, part
        self._columns = {column.name: column for column in part.columns}
        self._stored = {stored.name: stored for column in part.columns for stored in column.stored}

    def landed(self, rows_before: int) -> DataFrame:
        entity = ENTITIES[self._plan.entity]
        records = self._records()
        for column in self._part.columns:
            if column.lookup:
                matches = self._written(column) == self._looked_up(column, "written")
                records = records.join(sql.broadcast(self._lookup(column, column.lookup)), matches, "left")
        if self._part.bare_persons:
            bare = self._spark.read.schema("record_number long").parquet(spark_path(self._part.bare_persons))
            records = records.join(bare.withColumn("is_bare_person", sql.lit(True)), "record_number", "left")
        return records.where(self._is_record()).select(
            (sql.col("record_number") + rows_before).alias("record_key"),
            sql.lit(self._part.source_file).alias("source_file"),
            "record_number",
            *(
                self._landed_value(each.name).cast(_spark_type(each.kind)).alias(each.name)
                for each in entity.columns
            ),
            self._first_unreadable().alias("unreadable"),
            *([self._covariates().alias("covariates")] if entity.takes_covariates else []),
        )

    def _records(self) -> DataFrame:
        """Only the columns that are read, renamed by position."""
        known = _EXACT_TYPES | _LOOKED_UP_TYPES
        schema = types.StructType(
            [types.StructField(name, known[each.type]) for name, each in self._stored.items()]
        )
        names = [f"stored_{position}" for position in range(len(schema))]
        row_number = "_metadata.row_index"
        if ROW_NUMBER in pq.read_schema(self._part.parquet).names:
            schema, row_number = schema.add(ROW_NUMBER, types.LongType()), ROW_NUMBER
        file = self._spark.read.schema(schema).parquet(spark_path(self._part.parquet))
        return (
            file.select("*", (sql.col(row_number) + 1).alias("_number"))
            .drop(ROW_NUMBER)
            .toDF(*names, "record_number")
        )

    def _lookup(self, column: ColumnPlan, path: Path) -> DataFrame:
        stored = column.stored[0].type
        written = sql.col("written")
        if stored == "DATE" or stored.startswith("TIMESTAMP"):
            days = sql.when(written == "infinity", _INFINITE_DAYS).when(
                written == "-infinity", -_INFINITE_DAYS
            )
            written = sql.coalesce(written.cast("date"), sql.date_from_unix_date(days))
        else:
            written = written.cast((_EXACT_TYPES | _LOOKED_UP_TYPES)[stored])
        lookup = self._spark.read.schema("written string, value string, is_unreadable boolean")
        position = self._part.columns.index(column)
        return (
            lookup.parquet(spark_path(path))
            .select(written, "value", "is_unreadable")
            .toDF(*(f"{name}_{position}" for name in ("written", "value", "is_unreadable")))
        )

    def _looked_up(self, column: ColumnPlan, name: str) -> Column:
        return sql.col(f"{name}_{self._part.columns.index(column)}")

    def _raw(self, stored: StoredColumn) -> Column:
        return sql.col(f"stored_{list(self._stored).index(stored.name)}")

    def _written(self, column: ColumnPlan) -> Column:
        """A value as the file has it, less any time of day."""
        stored = column.stored[0]
        value = self._raw(stored)
        if stored.type == "TIMESTAMP_NS":
            midnight = value - sql.pmod(value, sql.lit(_NANOSECONDS_A_DAY))
            return sql.date_from_unix_date(sql.round(midnight / _NANOSECONDS_A_DAY).cast("integer"))
        if stored.type == "TIMESTAMP":
            return value.cast("date")
        if stored.type == "VARCHAR" and column.kind.is_date:
            return sql.when(
                sql.octet_length(value) > 11, sql.regexp_replace(value, _TIME_OF_DAY, "")
            ).otherwise(value)
        return value

    def _text(self, stored: StoredColumn, missing: tuple[str, ...]) -> Column:
        text = self._raw(stored).cast("string")
        if stored.type == "VARCHAR":
            text = sql.regexp_replace(text, rf"\A{_PADDING}|{_PADDING}\z", "")
            text = sql.regexp_replace(text, r'\A="([^\n]*)"\z', "$1")  # Excel's way to keep zeros
        return sql.when(~text.isin("", *missing), text)

    def _value(self, name: str) -> Column:
        column = self._columns.get(name)
        if column is None:
            return sql.lit(None)
        match column.method:
            case "lookup":
                return self._looked_up(column, "value")
            case "date":
                return self._written(column)
            case "text":
                return self._text(column.stored[0], column.missing)
            case "codes":
                lists = (_listed_codes(self._text(stored, column.missing)) for stored in column.stored)
                return _unless_blank(sql.concat_ws(" ", *lists))
            case "constant":
                return sql.lit(column.constant)

    def _landed_value(self, name: str) -> Column:
        value, column = self._value(name), self._columns.get(name)
        if column and column.successions:
            written = self._looked_up(column, "written").cast("string") if column.lookup else sql.lit("")
            day = self._value("vaccination_date").cast("date")
            for later in sorted(column.successions, key=lambda later: later.first_day):
                applies = (written == later.written) & (
                    day >= sql.lit(later.first_day.isoformat()).cast("date")
                )
                value = sql.when(applies, later.product).otherwise(value)
        if column and column.overflows_into:
            return sql.substring_index(value, " ", 1)
        for main in self._part.columns:
            if main.overflows_into == name:
                further = _unless_blank(sql.regexp_replace(self._value(main.name), "^[^ ]* ?", ""))
                return _unless_blank(sql.concat_ws(" ", further, value))
        if name == "site":
            return sql.coalesce(value, sql.lit(self._plan.site))
        if name == "birth_year" and self._plan.age_year is not None:
            return sql.coalesce(
                value.cast("integer"), self._plan.age_year - self._value("age").cast("integer")
            )
        return value

    def _first_unreadable(self) -> Column:
        names = [
            sql.when(self._looked_up(column, "is_unreadable"), column.name)
            for column in self._part.columns
            if column.has_unreadable
        ]
        return sql.coalesce(*names, sql.lit(None).cast("string"))

    def _covariates(self) -> Column:
        entries = []
        for name in self._plan.covariates:
            is_study_site = name == "site" and name not in self._columns
            value = sql.lit(self._plan.site) if is_study_site else self._value(name)
            entries += [sql.lit(name), value.cast("string")]
        return sql.to_json(sql.create_map(*entries)) if entries else sql.lit("{}")

    def _is_record(self) -> Column:
        filled = [
            self._looked_up(column, "is_unreadable").isNotNull()
            if column.lookup
            else self._value(column.name).isNotNull()
            for column in self._part.columns
            if column.name in self._part.blank_without
        ]
        if self._part.bare_persons:
            filled.append(sql.col("is_bare_person").isNotNull())
        return reduce(or_, filled) if filled else sql.lit(True)
