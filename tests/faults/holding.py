"""Makes a process wait at a named step, with its rows written but not yet committed."""

import itertools
import os
import time
from pathlib import Path

from django.apps import AppConfig


def _held(step, function):
    order, calls = Path(os.environ["HOLDS"], step), itertools.count(1)

    def call(*arguments, **named):
        result, number = function(*arguments, **named), next(calls)
        if order.exists() and number >= int(order.read_text()):
            order.with_suffix(f".{os.getpid()}").touch()
            while order.exists():
                time.sleep(0.05)
        return result

    return call


class Holding(AppConfig):
    name = "tests.faults"

    def ready(self):
        from invoices.queries import supply
        from invoices.runs import steps
        from netzportal.imports import jobs

        supply.CHUNK = 2
        steps.draft_points = _held("drafting", steps.draft_points)
        steps.issue = _held("issuing", steps.issue)
        steps.begin = _held("starting", steps.begin)
        jobs.run_import = _held("importing", jobs.run_import)
