"""Real servers, workers and Redis, on the tests' own database."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from urllib.request import urlopen

import pytest
from django.conf import settings
from django.db import connection

from netzportal.jobs.locks import a_worker_is_alive, progress_of
from netzportal.jobs.models import Job
from netzportal.jobs.running import run_waiting_jobs
from netzportal.jobs.starting import start_job
from tariffs.models import VatRate
from tests.netzportal.jobs import work

pytestmark = pytest.mark.django_db(transaction=True)
NETZPORTAL = (sys.executable, "-m", "netzportal")


def until(condition):
    deadline = time.monotonic() + 90
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value


def database_url():
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        return f"sqlite:///{name}"
    return f"{os.environ['TEST_DATABASE_URL'].rpartition('/')[0]}/{name}"


@pytest.fixture
def start():
    """Each process leads a group of its own, so that its children are ended with it."""
    started = []

    def start(*command, redis=""):
        environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "netzportal.settings",
            "NETZPORTAL_DATA_DIR": str(settings.DATA_DIR),
            "NETZPORTAL_WEB_WORKERS": "1",
            "DATABASE_URL": database_url(),
            "REDIS_URL": redis,
            "PYTHONPATH": str(settings.BUNDLE_DIR),
        }
        started.append(
            subprocess.Popen(
                command, env=environment, stdout=subprocess.PIPE, text=True, process_group=0
            )
        )
        return started[-1]

    yield start
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stdout.close()
    until(lambda: not a_worker_is_alive())


def serve(start, *options):
    server = start(*NETZPORTAL, "serve", "--port", "0", *options)
    address = next(found for line in server.stdout if (found := re.search(r"http://\S+", line)))
    return server, address[0]


def held_job(folder, function=work.write_until_released):
    return start_job(function, user=None, title="Held", folder=str(folder))


def runners(folder, count):
    """The processes that have begun a job, once there are so many."""
    until(lambda: len(list(folder.glob("*.pid"))) >= count)
    return [int(path.stem) for path in folder.glob("*.pid")]


def release(folder):
    (folder / "go").touch()
    until(lambda: not Job.objects.unfinished().exists())
    return list(Job.objects.values_list("state", "attempts"))


def written():
    return VatRate.objects.filter(valid_from__year=2040).count()


def test_serve_replaces_a_killed_worker_and_the_job_is_done_once(start, tmp_path):
    _server, address = serve(start)
    assert urlopen(address + "healthz").status == 200
    job = held_job(tmp_path)
    [first] = runners(tmp_path, 1)
    until(lambda: progress_of(Job.objects.get(pk=job.pk)) == (1500, 3000))
    assert urlopen(address).status == 200
    os.kill(first, signal.SIGKILL)
    runners(tmp_path, 2)
    assert written() == 0
    assert release(tmp_path) == [("done", 2)]
    assert written() == 1


@pytest.mark.parametrize("how", ["SIGTERM", "Ctrl+C", "SIGKILL"])
def test_no_process_outlives_the_server_and_its_job_waits(start, tmp_path, how):
    server, _address = serve(start)
    held_job(tmp_path)
    runners(tmp_path, 1)
    if how == "Ctrl+C":
        os.killpg(server.pid, signal.SIGINT)
    else:
        server.send_signal(signal.Signals[how])
    # Every child holds the server's output open, so this returns when the last one is gone.
    server.communicate(timeout=60)
    assert server.returncode == (-signal.SIGKILL if how == "SIGKILL" else 0)
    assert Job.objects.values_list("state", "attempts").get() == ("waiting", 0)
    assert written() == 0


def test_serve_can_leave_the_worker_out(start):
    _server, address = serve(start, "--no-worker")
    with pytest.raises(OSError, match="503"):
        urlopen(address + "healthz")


def test_two_workers_run_two_jobs_side_by_side_and_nobody_else_runs_them(start, tmp_path):
    workers = [start(*NETZPORTAL, "worker") for _ in range(2)]
    for _ in range(2):
        held_job(tmp_path, work.wait_until_released)
    assert set(runners(tmp_path, 2)) == {worker.pid for worker in workers}
    run_waiting_jobs()
    assert release(tmp_path) == [("done", 1)] * 2


@pytest.mark.skipif(not shutil.which("redis-server"), reason="needs redis-server")
def test_on_redis_jobs_survive_a_lost_queue_and_a_killed_worker(start, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    url = f"redis://127.0.0.1:{port}/0"

    def start_redis():
        options = ("--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", str(tmp_path))
        redis = start("redis-server", *options)
        next(line for line in redis.stdout if "eady to accept" in line)
        return redis

    redis = start_redis()
    script = (
        "import django_rq; from netzportal.jobs.starting import start_job;"
        "from tests.netzportal.jobs.work import write_until_released as work;"
        f"start_job(work, user=None, title='Held', folder={str(tmp_path)!r});"
        "print(django_rq.get_queue().count)"
    )
    queued = start(*NETZPORTAL, "shell", "-v0", "-c", script, redis=url).communicate()[0]
    assert queued == "1\n"
    redis.kill()
    redis.wait()
    redis = start_redis()
    workers = {each.pid: each for each in (start(*NETZPORTAL, "worker", redis=url) for _ in "ab")}
    [first] = runners(tmp_path, 1)
    redis.kill()
    redis.wait()
    workers.pop(first).kill()
    start_redis()
    runners(tmp_path, 2)
    assert release(tmp_path) == [("done", 2)]
    assert written() == 1
    [survivor] = workers.values()
    survivor.terminate()
    assert survivor.wait(60) == 0
