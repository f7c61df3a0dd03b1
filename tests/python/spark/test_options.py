from pathlib import Path

import pytest
from typer.testing import CliRunner

from vaxmart.cli import app
from vaxmart.errors import BuildFailure, Refusal
from vaxmart.spark import options
from vaxmart.spark.options import SparkOptions, check_folder, check_installation, read_options
from vaxmart.spark.session import session_settings
from vaxmart.warehouse.dbt_run import Resources


def settings_for(master=None, *assignments, resources=None):
    return session_settings(read_options(master, assignments), resources or Resources(), Path("/work"), 1000)


@pytest.fixture
def java(tmp_path, monkeypatch):
    """java(version) puts a stand-in for Java in JAVA_HOME. The packages count as installed."""
    monkeypatch.setattr(options, "find_spec", lambda module: object())
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))

    def install(version):
        program = tmp_path / "bin" / "java"
        program.parent.mkdir()
        program.write_text(f"#!/bin/sh\necho 'openjdk version \"{version}\"' >&2\n")
        program.chmod(0o755)

    return install


def test_a_setting_is_split_at_its_first_equals_sign():
    assert read_options(None, ["spark.executor.extraJavaOptions=-Da=b", "spark.master=yarn"]) == SparkOptions(
        "yarn", {"spark.executor.extraJavaOptions": "-Da=b"}
    )


@pytest.mark.parametrize("assignment", ["spark.secret", "secret=1", "=secret"])
def test_a_malformed_setting_is_refused_without_being_repeated(assignment):
    with pytest.raises(Refusal, match="number 2") as refusal:
        read_options(None, ["spark.a=1", assignment])
    assert "secret" not in str(refusal.value)


def test_a_master_without_the_spark_engine_is_refused(tmp_path):
    result = CliRunner().invoke(
        app, ["build", str(tmp_path), "--spark-master", "local[2]"], env={"VAXMART_ENGINE": None}
    )
    assert "without `--engine spark`" in str(result.exception)


def test_local_mode_is_the_default_and_stays_on_loopback():
    settings = settings_for(resources=Resources(threads=3, memory_limit="2GiB"))
    assert (settings["spark.master"], settings["spark.driver.memory"]) == ("local[3]", "2048m")
    assert (settings["spark.driver.bindAddress"], settings["spark.ui.enabled"]) == ("127.0.0.1", "false")


def test_a_cluster_chooses_its_own_address_and_spill_folder():
    assert not {"spark.driver.bindAddress", "spark.local.dir"} & settings_for("yarn").keys()


def test_a_users_setting_replaces_a_default():
    assert settings_for(None, "spark.sql.shuffle.partitions=900")["spark.sql.shuffle.partitions"] == "900"


def test_a_setting_that_could_change_the_results_is_refused():
    with pytest.raises(Refusal, match=r"spark\.sql\.files\.ignoreCorruptFiles"):
        read_options(None, ["spark.sql.files.ignoreCorruptFiles=true"])


@pytest.mark.parametrize("name", ["study [1]", "north,south", "12:00"])
def test_a_folder_that_spark_would_misread_is_refused(tmp_path, name):
    with pytest.raises(Refusal, match="Rename or move"):
        check_folder(tmp_path / name)


def test_missing_packages_name_the_extra(java, monkeypatch):
    java("17.0.2")
    monkeypatch.setattr(options, "find_spec", lambda module: None)
    with pytest.raises(BuildFailure, match=r"needs pyspark and dbt-spark.*pip install.*\[spark\]"):
        check_installation()


def test_missing_java_says_where_it_was_looked_for(java, monkeypatch, tmp_path):
    with pytest.raises(BuildFailure, match=r"JAVA_HOME .* has no bin/java"):
        check_installation()
    monkeypatch.delenv("JAVA_HOME")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(BuildFailure, match="no `java` on PATH"):
        check_installation()


@pytest.mark.parametrize(("version", "major"), [("1.8.0_392", 8), ("16.0.1", 16)])
def test_java_before_17_is_too_old(java, version, major):
    java(version)
    with pytest.raises(BuildFailure, match=f"is Java {major}"):
        check_installation()
