"""Pages of our own inside the admin's frame."""

from typing import Any

from django.apps import apps
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from unfold.admin import ModelAdmin

from netzportal.accounts.models import User
from netzportal.faults import Refused


def admin_page(
    request: HttpRequest,
    template: str,
    about: Model | type[Model],
    context: dict[str, Any],
    *,
    status: int = 200,
) -> HttpResponse:
    """`about` fills the breadcrumbs; `context` needs a `title`.

    An app can add `Task`s to another app's page, through `notices` on its AppConfig.
    """
    frame = admin.site.each_context(request) | {"opts": about._meta}
    if isinstance(about, Model):
        frame["original"] = about
    configs = (config for config in apps.get_app_configs() if hasattr(config, "notices"))
    frame["notices"] = [task for config in configs for task in config.notices(request, about)]
    return render(request, template, frame | context, status=status)


def staff_member(request: HttpRequest) -> User:
    assert isinstance(request.user, User), "admin_view lets in nobody else"
    return request.user


def show_refusal(request: HttpRequest, refusal: Refused) -> None:
    for fault in refusal.faults:
        messages.error(request, fault.detail)


class StrictAdmin(ModelAdmin):
    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        """A row that is missing or someone else's is a 404. Django would redirect."""
        if (found := super().get_object(request, object_id, from_field)) is None:
            raise Http404
        return found

    def own(self, request: HttpRequest, object_id: object) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        return self.get_object(request, str(object_id))
