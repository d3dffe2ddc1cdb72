"""Jobs in real servers and workers."""

import os
import signal
from urllib.request import urlopen

import pytest

from netzportal.jobs.locks import progress_of
from netzportal.jobs.models import Job
from netzportal.jobs.running import run_waiting_jobs
from netzportal.jobs.starting import start_job
from tariffs.models import VatRate
from tests.installation import NETZPORTAL
from tests.netzportal.jobs import work
from tests.processes import serve, until

pytestmark = pytest.mark.django_db(transaction=True)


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


def test_on_redis_jobs_survive_a_lost_queue_and_a_killed_worker(start, redis, tmp_path):
    script = (
        "import django_rq; from netzportal.jobs.starting import start_job;"
        "from tests.netzportal.jobs.work import write_until_released as work;"
        f"start_job(work, user=None, title='Held', folder={str(tmp_path)!r});"
        "print(django_rq.get_queue().count)"
    )
    queued = start(*NETZPORTAL, "shell", "-v0", "-c", script, REDIS_URL=redis.url).communicate()[0]
    assert queued == "1\n"
    redis.kill()
    redis.start()
    started = (start(*NETZPORTAL, "worker", REDIS_URL=redis.url) for _ in range(2))
    workers = {each.pid: each for each in started}
    [first] = runners(tmp_path, 1)
    redis.kill()
    workers.pop(first).kill()
    redis.start()
    runners(tmp_path, 2)
    assert release(tmp_path) == [("done", 2)]
    assert written() == 1
    [survivor] = workers.values()
    survivor.terminate()
    assert survivor.wait(60) == 0
