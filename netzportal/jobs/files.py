"""The files of jobs, in Django's storage under names that nobody can guess."""

import secrets
from datetime import datetime, timedelta
from typing import IO

from django.core.files import File
from django.core.files.storage import default_storage

from netzportal.jobs.models import Job

FOLDER = "jobs"
KEPT_DAYS = 7
# A file is stored a moment before the job that names it.
_YOUNG = timedelta(hours=1)


def store(stream: IO[bytes]) -> str:
    stream.seek(0)
    return default_storage.save(f"{FOLDER}/{secrets.token_hex(20)}", File(stream))


def clean_up(*, now: datetime) -> None:
    """Deletes old jobs, then every file that no job names, whatever left it behind."""
    old = Job.objects.filter(finished_at__lt=now - timedelta(days=KEPT_DAYS))
    if old.exists():
        old.delete()
    try:
        names = {f"{FOLDER}/{name}" for name in default_storage.listdir(FOLDER)[1]}
    except FileNotFoundError:
        return
    for name in names.difference(*Job.objects.values_list("source", "output")):
        if default_storage.get_modified_time(name) < now - _YOUNG:
            default_storage.delete(name)
