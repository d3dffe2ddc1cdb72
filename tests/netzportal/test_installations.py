"""`serve` and `demo` as their users start them: real processes on an empty folder."""

import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import urlopen

import pytest

from tests.samples import ROOT


@pytest.fixture
def environment(tmp_path):
    ours = ("DJANGO_", "NETZPORTAL_", "DATABASE_URL", "REDIS_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {"NETZPORTAL_DATA_DIR": str(tmp_path / "data")}


def command(*arguments):
    return [sys.executable, str(ROOT / "manage.py"), *map(str, arguments)]


def run(environment, *arguments):
    return subprocess.run(command(*arguments), env=environment, capture_output=True, text=True)


@contextmanager
def serving(environment, name, last_line):
    """Yields the address and all that was printed up to `last_line`."""
    arguments = command(name, "--port", "0")
    with subprocess.Popen(arguments, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            printed = ""
            for line in server.stdout:
                printed += line
                if last_line in line:
                    break
            yield re.search(r"http://\S+", printed)[0], printed
        finally:
            server.terminate()


def page(url):
    try:
        with urlopen(url, timeout=60) as response:
            return response.read().decode()
    except HTTPError as error:
        return error.read().decode()


def test_the_demo_and_real_data_share_a_folder_but_nothing_else(environment, tmp_path):
    with serving(environment, "demo", "viewer") as (address, printed):
        assert "password: demo" in printed
        assert "Düsseldorf" in page(address)

    with serving(environment, "serve", "createsuperuser") as (address, printed):
        assert "no administrator yet" in printed
        assert "Noch ist kein Preisblatt veröffentlicht" in page(address)
        assert "@font-face" in page(f"{address}static/netzportal/site.css")
        assert "Diese Seite gibt es nicht" in page(f"{address}nowhere/")

    key = tmp_path / "data" / "secret-key"
    first_key = key.read_text()
    assert key.stat().st_mode & 0o077 == 0
    assert first_key != (tmp_path / "data" / "demo" / "secret-key").read_text()

    with_password = environment | {"DJANGO_SUPERUSER_PASSWORD": "a long enough one"}
    made = run(with_password, "createsuperuser", "--noinput", "--username=admin", "--email=")
    assert made.returncode == 0, made.stderr
    assert key.read_text() == first_key

    inside_the_demo = environment | {"NETZPORTAL_DATA_DIR": str(tmp_path / "data" / "demo")}
    assert "holds the demo" in run(inside_the_demo, "serve", "--port", "0").stderr


def test_refusals_have_no_traceback(environment, tmp_path):
    (tmp_path / "file").touch()
    unusable = environment | {"NETZPORTAL_DATA_DIR": str(tmp_path / "file" / "data")}
    with socket.create_server(("127.0.0.1", 0)) as taken:
        answers = {
            "it is in use": run(environment, "serve", "--port", taken.getsockname()[1]),
            "netzportal migrate": run(
                environment, "export_sheet", "x", "2025-01-01", "--out=x.json"
            ),
            "cannot be used": run(unusable, "migrate"),
            "kept apart": run(environment, "--demo", "serve"),
        }
    for words, answer in answers.items():
        assert answer.returncode != 0
        assert words in answer.stderr
        assert "Traceback" not in answer.stderr
