"""Real servers, workers and Redis, on the tests' own database or on an installation of its own."""

import os
import re
import shutil
import signal
import socket
import subprocess
import time
from contextlib import suppress
from uuid import uuid4

import psycopg
import pytest
from django.conf import settings
from django.db import connection

from netzportal.jobs.locks import a_worker_is_alive
from tests.installation import NETZPORTAL, Installation, environment_for

POSTGRES = os.environ.get("TEST_DATABASE_URL", "")


def until(condition):
    deadline = time.monotonic() + 90
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value


def _postgres_url(name):
    return f"{POSTGRES.rpartition('/')[0]}/{name}"


def kill(process):
    """With all its children, as a power cut would."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


@pytest.fixture
def start():
    """Each process leads a group of its own, so that its children are ended with it."""
    started = []
    name = connection.settings_dict["NAME"]
    database = _postgres_url(name) if POSTGRES else f"sqlite:///{name}"

    def start(*command, **variables):
        environment = environment_for(settings.DATA_DIR, database) | variables
        started.append(
            subprocess.Popen(
                command, env=environment, stdout=subprocess.PIPE, text=True, process_group=0
            )
        )
        return started[-1]

    yield start
    for process in started:
        kill(process)
        process.stdout.close()
    until(lambda: not a_worker_is_alive())


def serve(start, *options, **variables):
    server = start(*NETZPORTAL, "serve", "--port", "0", *options, **variables)
    address = next(found for line in server.stdout if (found := re.search(r"http://\S+", line)))
    return server, address[0]


class Redis:
    """It keeps nothing on disk, so a restart loses the queue."""

    def __init__(self, start, folder):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = str(free.getsockname()[1])
        self.url = f"redis://127.0.0.1:{port}/0"
        options = ("--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", str(folder))
        self._start = lambda: start("redis-server", *options)
        self.start()

    def start(self):
        self._process = self._start()
        next(line for line in self._process.stdout if "eady to accept" in line)

    def kill(self):
        kill(self._process)


@pytest.fixture
def redis(start, tmp_path):
    if not (shutil.which("redis-server") or os.environ.get("CI")):
        pytest.skip("needs redis-server")
    return Redis(start, tmp_path)


@pytest.fixture
def empty_installation(tmp_path):
    """Makes one, on the kind of database that the tests run on unless `sqlite` is set."""
    databases = []

    def administer(statement):
        server_address = connection.get_connection_params() | {"dbname": "postgres"}
        with psycopg.connect(**server_address, autocommit=True) as server:
            server.execute(statement)

    def make(*, sqlite=False):
        name = f"test_{uuid4().hex}"
        if sqlite or not POSTGRES:
            return Installation(tmp_path / name)
        administer(f"CREATE DATABASE {name}")
        databases.append(name)
        return Installation(tmp_path / name, _postgres_url(name))

    yield make
    for name in databases:
        administer(f"DROP DATABASE {name} WITH (FORCE)")
