"""Neither queue reruns the task of a killed worker, and Redis may forget. This makes up for it."""

import logging
from datetime import datetime, timedelta

from netzportal.jobs.locks import job_lock
from netzportal.jobs.models import Job, State
from netzportal.jobs.starting import enqueue

JUST_STARTED = timedelta(seconds=2)

logger = logging.getLogger(__name__)


def resume_interrupted() -> None:
    """A running job whose lock is free has lost its worker."""
    running = Job.objects.filter(state=State.RUNNING)
    for job_id in list(running.values_list("pk", flat=True)):
        with job_lock(job_id) as lock:
            interrupted = lock and running.filter(pk=job_id).update(state=State.WAITING)
        if interrupted:
            logger.warning("Job %s was interrupted and is enqueued again.", job_id)
            enqueue(job_id)


def enqueue_forgotten(*, now: datetime) -> None:
    """For a worker with nothing to do: its queue is empty, so whatever waits is not in it."""
    waiting = Job.objects.filter(state=State.WAITING, created_at__lt=now - JUST_STARTED)
    for job_id in list(waiting.order_by("created_at").values_list("pk", flat=True)):
        enqueue(job_id)
