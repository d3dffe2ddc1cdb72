"""Functions for jobs, importable by real workers too."""

import os
import time
from datetime import date
from pathlib import Path

from django.db import transaction
from django.utils.translation import gettext

from netzportal.faults import Fault, Refused
from tariffs.models import VatRate


def add(run, *, a, b):
    return {"sum": a + b, "message": gettext("yes")}


def shout(run):
    with run.source() as source, run.output("loud.txt") as out:
        out.write(source.read().upper())


def refuse(run, *, count):
    raise Refused([Fault(f"row {number}", "<b>wrong</b>") for number in range(count)])


def crash(run):
    raise ValueError(run.job.title)


def write_until_released(run, *, folder, year=2040):
    """Leaves its process id, and holds a transaction until the file `go` appears."""
    with transaction.atomic():
        VatRate.objects.create(valid_from=date(year, 1, 1), percent=20)
        wait_until_released(run, folder=folder)
        run.finish({})


def wait_until_released(run, *, folder):
    (Path(folder) / f"{os.getpid()}.pid").touch()
    while not (Path(folder) / "go").exists():
        run.progress(1500, 3000)
        time.sleep(0.05)
