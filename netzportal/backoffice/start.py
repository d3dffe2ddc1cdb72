"""The admin's start page. Each app says what needs attention, in `attention` on its AppConfig."""

from typing import Any, NamedTuple

from django.apps import apps
from django.http import HttpRequest

from netzportal.backoffice.navigation import sidebar


class Task(NamedTuple):
    title: str
    detail: str
    action: str
    url: str
    urgent: bool = False


def add_attention(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    configs = (config for config in apps.get_app_configs() if hasattr(config, "attention"))
    tasks = [task for config in configs for task in config.attention(request)]
    return context | {
        "tasks": sorted(tasks, key=lambda task: not task.urgent),
        "groups": sidebar(request),
    }
