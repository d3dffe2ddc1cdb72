"""The admin's sidebar. Each ModelAdmin gives its place and icon as `navigation`."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    groups = []
    for app in admin.site.get_app_list(request):
        items = []
        for entry in app["models"]:
            options = admin.site.get_model_admin(entry["model"])
            order, icon = getattr(options, "navigation", (99, "table"))
            items.append(
                (order, {"title": entry["name"], "icon": icon, "link": entry["admin_url"]})
            )
        items.sort(key=lambda item: item[0])
        groups.append((items[0][0], {"title": app["name"], "items": [item for _, item in items]}))
    return [group for _, group in sorted(groups, key=lambda group: group[0])]
