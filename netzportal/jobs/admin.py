"""The list of one's own jobs, and each job's page."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import path
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django_tasks_db.admin import DBTaskResultAdmin  # noqa: F401  (registers it)
from django_tasks_db.models import DBTaskResult
from unfold.admin import ModelAdmin

from netzportal.jobs import pages
from netzportal.jobs.models import Job, State

BADGES = {State.RUNNING: "provisional", State.DONE: "final", State.FAILED: "error"}

# The queue's own rows would only repeat the jobs.
admin.site.unregister(DBTaskResult)


@admin.register(Job)
class JobAdmin(ModelAdmin):
    navigation = (80, "pending_actions")
    actions = None
    list_display = ("title", "badge", "user", "started")
    list_filter = ("state",)
    list_select_related = ("user",)
    search_fields = ("title",)

    @admin.display(description=_("status"), ordering="state")
    def badge(self, job: Job) -> str:
        style = BADGES.get(State(job.state), "")
        return format_html('<span class="badge {}">{}</span>', style, job.get_state_display())

    @admin.display(description=_("started at"), ordering="created_at")
    def started(self, job: Job) -> str:
        return f"{timezone.localtime(job.created_at):%d.%m.%Y %H:%M}"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Job]:
        return Job.objects.visible_to(request.user).defer("result", "arguments")

    def has_module_permission(self, request: HttpRequest) -> bool:
        return bool(request.user.get_all_permissions())

    def has_view_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        return True

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        return False

    def get_urls(self) -> list[Any]:
        views: list[tuple[str, Any, str]] = [
            ("", self.changelist_view, "changelist"),
            ("<uuid:pk>/", pages.job_page, "change"),
            ("<uuid:pk>/progress/", pages.progress, "progress"),
            ("<uuid:pk>/download/", pages.download, "download"),
        ]
        return [
            path(route, self.admin_site.admin_view(view), name=f"jobs_job_{name}")
            for route, view, name in views
        ]
