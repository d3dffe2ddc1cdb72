"""The list of price sheets. All other pages of a sheet are our own, in `pages`."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import path
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from unfold.admin import ModelAdmin

from netzportal.accounts.scope import for_staff
from netzportal.notation import german_date
from tariffs.admin.pages import comparing, editing, importing, pasting, publishing, viewing
from tariffs.models import Operator, PriceSheet

PAGES: list[tuple[str, Any, str]] = [
    ("add/", editing.add, "add"),
    ("derived/", editing.derived, "derived"),
    ("import/", importing.import_file, "import"),
    ("<int:pk>/change/", editing.change, "change"),
    ("<int:pk>/delete/", editing.delete, "delete"),
    ("<int:pk>/paste/", pasting.paste, "paste"),
    ("<int:pk>/correct/", publishing.correct, "correct"),
    ("<int:pk>/copy/", publishing.copy, "copy"),
    ("<int:pk>/publish/", publishing.publish, "publish"),
    ("<int:pk>/compare/", comparing.compare, "compare"),
    ("<int:pk>/history/", comparing.history, "history"),
    ("<int:pk>/try/", viewing.calculator, "try"),
    ("<int:pk>/try/statement.pdf", viewing.statement, "statement"),
    ("<int:pk>/preview/", viewing.preview, "preview"),
    ("<int:pk>/preview/sheet.pdf", viewing.preview_pdf, "pdf"),
    ("<int:pk>/export/<slug:form>/", viewing.export_file, "export"),
]


class OwnOperators(admin.SimpleListFilter):
    """Django's own filter would name every operator, also those of other staff."""

    title = _("operator")
    parameter_name = "operator"
    path = "operator"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        operators = for_staff(Operator.objects.all(), request.user, operator="pk")
        return list(operators.values_list("slug", "name"))

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(**{f"{self.path}__slug": self.value()}) if self.value() else queryset


@admin.register(PriceSheet)
class PriceSheetAdmin(ModelAdmin):
    navigation = (10, "receipt_long")
    actions = None
    show_add_link = False
    sortable_by = ()
    list_display = ("operator", "validity", "version", "state", "as_of")
    list_display_links = ("operator", "validity")
    list_filter = (OwnOperators, "status")
    list_select_related = ("operator",)
    list_before_template = "admin/sheets/list_actions.html"
    search_fields = ("operator__name", "operator__slug")

    @admin.display(description=_("Validity"), ordering="valid_from")
    def validity(self, stored: PriceSheet) -> str:
        return stored.validity

    @admin.display(description=_("status"), ordering="status")
    def state(self, stored: PriceSheet) -> str:
        style = "superseded" if stored.superseded_at else stored.status
        return format_html('<span class="badge {}">{}</span>', style, stored.state)

    @admin.display(description=_("issued on"), ordering="issued_on")
    def as_of(self, stored: PriceSheet) -> str:
        return german_date(stored.issued_on) if stored.issued_on else "–"

    def get_queryset(self, request: HttpRequest) -> QuerySet[PriceSheet]:
        return for_staff(super().get_queryset(request), request.user)

    def get_urls(self) -> list[Any]:
        """Django's own forms for a sheet are left out, so nothing writes past the operations."""
        return [
            path(route, self.admin_site.admin_view(view), name=f"tariffs_pricesheet_{name}")
            for route, view, name in [("", self.changelist_view, "changelist"), *PAGES]
        ]
