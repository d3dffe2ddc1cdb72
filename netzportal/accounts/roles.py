"""Roles are Django groups. Each app says what they may do, in `roles` on its AppConfig."""

from enum import StrEnum
from typing import Any

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission
from django.utils.translation import gettext_lazy as _


class Role(StrEnum):
    VIEWER = "viewer"
    TARIFF_EDITOR = "tariff editor"
    APPROVER = "approver"
    CLERK = "billing clerk"


ROLE_LABELS: dict[str, Any] = {
    Role.VIEWER: _("Viewer: reads everything"),
    Role.TARIFF_EDITOR: _("Tariff editor: imports and edits drafts"),
    Role.APPROVER: _("Approver: publishes drafts"),
    Role.CLERK: _("Billing clerk: keeps customers and meter data, and bills"),
}


def create_roles(*, plan: list[Any] | None = None, **_signal: Any) -> None:
    if any(backwards for _migration, backwards in plan or ()):
        return
    granted: dict[Role, list[Permission]] = {role: [] for role in Role}
    for config in apps.get_app_configs():
        if hasattr(config, "roles"):
            create_permissions(config, verbosity=0)
            for role, codenames in config.roles().items():
                granted[role] += Permission.objects.filter(
                    content_type__app_label=config.label, codename__in=codenames
                )
    for role, permissions in granted.items():
        Group.objects.get_or_create(name=role)[0].permissions.set(permissions)
