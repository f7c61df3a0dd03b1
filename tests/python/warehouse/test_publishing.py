"""Replacing the warehouse beside SQL clients and their work, tried on tiny files."""

import subprocess
import sys
from contextlib import contextmanager
from datetime import date

import duckdb
import pytest

from vaxmart.errors import Refusal
from vaxmart.permissions import Readers
from vaxmart.warehouse import build
from vaxmart.warehouse.inputs import file_checksum
from vaxmart.warehouse.ledger import BuildLedger
from vaxmart.warehouse.publishing import CONNECTION
from vaxmart.warehouse.reuse import BuildRecord

CLIENT = """
import duckdb, sys
client = duckdb.connect(sys.argv[1])
client.execute("delete from marts.person_time where n < 5; create table notes as select 'mine' as note")
print(flush=True)
sys.stdin.read()
client.close()
"""


def run(folder, sql):
    with duckdb.connect(folder / "warehouse.duckdb", config=CONNECTION) as warehouse:
        return warehouse.execute(sql).fetchall()


@pytest.fixture
def folder(tmp_path):
    """A warehouse as the first release built it, and a newer build in `new`."""
    folder = tmp_path / "it's [a] study"
    (folder / "new/reports").mkdir(parents=True)
    (folder / ".vaxmart").mkdir()
    (folder / "study.yml").write_text("analyses: {main: {protocol: pooling}}")
    (folder / "new/reports/results.html").write_text("new")
    for each, rows in ((folder, 10), (folder / "new", 20)):
        run(
            each,
            f"create schema marts; create table marts.person_time as select range as n from range({rows})",
        )
    run(folder, "create schema intermediate; create view intermediate.int_waning_events as select 1")
    return folder


def publish(folder):
    return build._publish(folder / "new", folder, Readers(everyone=True)).kept


@contextmanager
def client(folder):
    command = [sys.executable, "-c", CLIENT, folder / "warehouse.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        yield process


@pytest.mark.parametrize("crashes", [False, True])
def test_a_build_waits_whole_for_a_client_that_can_write(folder, crashes):
    with client(folder) as process:
        with pytest.raises(Refusal, match=rf"open for writing in .*PID {process.pid}.* --finish"):
            publish(folder)
        with pytest.raises(Refusal, match="open for writing"):
            build.finish_build(folder)
        assert not (folder / "reports").exists()
        if crashes:
            process.kill()
    assert (folder / "warehouse.duckdb.wal").exists() == crashes
    assert build.finish_build(folder).kept == ["main.notes"]
    assert run(folder, "select count(*), any_value(note) from marts.person_time, notes") == [(20, "mine")]
    assert (folder / "reports/results.html").read_text() == "new"
    with pytest.raises(Refusal, match="no finished build"):
        build.finish_build(folder)


def test_a_client_in_the_same_process_holds_up_the_build_too(folder):
    with duckdb.connect(folder / "warehouse.duckdb"), pytest.raises(Refusal, match="open for writing"):
        publish(folder)


def test_an_analysts_objects_are_kept_and_retired_models_are_not(folder):
    run(
        folder,
        """
        create table built_relations as select 'marts.retired' as relation;
        create table marts.retired (n int);
        create schema "my own"; create sequence ids; create macro twice(x) as 2 * x;
        create table "my own".z (id int primary key default nextval('ids'), doubled int as (2 * id));
        create table "my own"."a ""b"" c" (id int references "my own".z (id));
        insert into "my own".z default values; insert into "my own"."a ""b"" c" values (1);
        comment on table "my own".z is 'why';
        create view marts.total as select twice(count(*)) from marts.person_time;
        """,
    )
    assert publish(folder) == ["marts.total", 'my own.a "b" c', "my own.z"]
    assert run(folder, "from marts.total") == [(40,)]
    assert run(folder, 'insert into "my own".z default values; from "my own".z') == [(1, 2), (2, 4)]
    assert run(folder, "select comment from duckdb_tables() where table_name = 'z'") == [("why",)]
    assert run(folder, "select count(*) from information_schema.tables") == [(4,)]
    [(tags,)] = run(folder, "select tags from duckdb_databases() where database_name = 'warehouse'")
    assert tags["storage_version"].startswith("v1.0.0")


def test_a_macro_alone_is_kept(folder):
    run(folder, "create macro twice(x) as 2 * x")
    publish(folder)
    assert run(folder, "select twice(2)") == [(4,)]


def test_the_record_has_the_checksum_of_the_warehouse_with_an_analysts_objects(folder):
    as_built = file_checksum(folder / "new/warehouse.duckdb")
    BuildRecord("", "", "", "", date.today(), False, BuildLedger(), warehouse=as_built).write(folder / "new")
    with duckdb.connect(folder / "warehouse.duckdb") as client:
        client.execute("create macro twice(x) as 2 * x")
    publish(folder)
    recorded = BuildRecord.read(folder / ".vaxmart").warehouse
    assert as_built != recorded == file_checksum(folder / "warehouse.duckdb")


def test_a_new_model_does_not_replace_an_analysts_table_of_its_name(folder):
    run(folder, "create table marts.Summary as select 'mine'")
    run(folder / "new", "create table marts.summary as select 'built'")
    with pytest.raises(Refusal, match=r"your own `marts\.Summary`"):
        publish(folder)
    assert run(folder, "alter table marts.summary rename to mine; from marts.mine") == [("mine",)]
    assert build.finish_build(folder).kept == ["marts.mine"]


def test_a_damaged_warehouse_is_replaced(folder):
    (folder / "warehouse.duckdb").write_text("not a database")
    publish(folder)
    assert run(folder, "select count(*) from marts.person_time") == [(20,)]
