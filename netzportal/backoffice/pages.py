"""Pages of our own inside the admin's frame."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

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
    """`about` fills the breadcrumbs; `context` needs a `title`."""
    frame = admin.site.each_context(request) | {"opts": about._meta}
    if isinstance(about, Model):
        frame["original"] = about
    return render(request, template, frame | context, status=status)


def staff_member(request: HttpRequest) -> User:
    assert isinstance(request.user, User), "admin_view lets in nobody else"
    return request.user


def show_refusal(request: HttpRequest, refusal: Refused) -> None:
    for fault in refusal.faults:
        messages.error(request, fault.detail)
