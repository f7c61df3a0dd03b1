"""The demo, which has every protocol, and the queries in analyses/ on its warehouse."""

import subprocess
import sys

import pytest

from vaxmart.warehouse.opening import open_warehouse
from vaxmart.warehouse.project import PROJECT_FOLDER


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    result = subprocess.run([sys.executable, "-m", "vaxmart", "demo", folder], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "results.html" in result.stdout
    with open_warehouse(folder) as warehouse:
        yield warehouse


@pytest.mark.parametrize(
    "query", sorted(PROJECT_FOLDER.glob("analyses/**/*.sql")), ids=lambda path: path.stem
)
def test_each_of_the_protocols_tables_has_rows(demo, render_sql, query):
    assert demo.sql(render_sql(query)).fetchall()
