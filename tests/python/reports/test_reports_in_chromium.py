"""Both reports, opened from disk in a real browser."""

import json
import os
import shutil
import subprocess
import threading
from dataclasses import dataclass
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = (
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--no-proxy-server", "--enable-logging=stderr", "--dump-dom",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)  # fmt: skip
BROWSERS_OWN = "not an origin"

pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="chromium is not on PATH, so the reports were not opened in it"
)


@dataclass(frozen=True)
class Visit:
    document: str
    console: list[str]
    requests: list[str]
    """Those that the page made."""


def visit(page, folder):
    log = folder / "network.json"
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, *FLAGS, *as_root, f"--user-data-dir={folder / 'profile'}", f"--log-net-log={log}"]
    run = subprocess.run(
        [*command, page.as_uri()], capture_output=True, encoding="utf-8", check=True, timeout=300
    )
    events = [event.get("params", {}) for event in json.loads(log.read_text(encoding="utf-8"))["events"]]
    return Visit(
        run.stdout,
        [line for line in run.stderr.splitlines() if ":CONSOLE" in line],
        [
            event["url"]
            for event in events
            if "url" in event and event.get("initiator", BROWSERS_OWN) != BROWSERS_OWN
        ],
    )


@pytest.mark.parametrize(
    ("study", "report"),
    [("every_protocol", "quality.html"), ("every_protocol", "results.html"), ("network", "results.html")],
)
def test_report_opens_with_no_console_message_and_no_request(study, report, request, tmp_path):
    seen = visit(request.getfixturevalue(study).folder / "reports" / report, tmp_path)
    assert "UTC with vaxmart" in seen.document
    assert (seen.console, seen.requests) == ([], [])


def test_a_faulty_page_would_be_caught(tmp_path):
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/logo.png"
        (tmp_path / "page.html").write_text(f'<img src="{address}"><svg><path d="M nonsense"/></svg>')
        seen = visit(tmp_path / "page.html", tmp_path)
        server.shutdown()
    assert address in seen.requests
    assert any("attribute d" in line for line in seen.console)
