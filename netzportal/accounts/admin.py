from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.models import Group
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.admin import ModelAdmin
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from unfold.widgets import UnfoldAdminCheckboxSelectMultiple

from netzportal.accounts.models import User
from netzportal.accounts.roles import ROLE_LABELS

# The roles are fixed, and set anew by every migrate.
admin.site.unregister(Group)

ACCESS: Any = (_("Access"), {"fields": ("groups", "all_operators", "operators")})


def role_label(group: Group) -> str:
    return str(ROLE_LABELS.get(group.name, group.name))


class ScopeCheck(forms.BaseForm):
    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("all_operators") and self.cleaned_data.get("operators"):
            detail = gettext("Turn off “works for all operators”, or choose none here.")
            self.add_error("operators", detail)
        return super().clean()


class ChangeForm(ScopeCheck, UserChangeForm):
    pass


class CreationForm(ScopeCheck, UserCreationForm):
    pass


@admin.register(User)
class UserAdmin(DjangoUserAdmin, ModelAdmin):
    navigation = (90, "group")
    form = ChangeForm
    add_form = CreationForm
    change_password_form = AdminPasswordChangeForm
    filter_horizontal = ()
    list_display = ("username", "first_name", "last_name", "roles", "is_active")
    list_filter = ("is_active", "is_staff")
    readonly_fields = ("last_login",)
    add_fieldsets = ((None, {"fields": ("username", "password1", "password2")}), ACCESS)
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email")}),
        ACCESS,
        (_("Account"), {"fields": ("is_active", "is_staff", "is_superuser", "last_login")}),
    )

    @admin.display(description=_("Roles"))
    def roles(self, user: User) -> str:
        if user.is_superuser:
            return gettext("Administrator")
        return ", ".join(role_label(group).partition(":")[0] for group in user.groups.all())

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("groups")

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        field: Any = db_field.formfield(widget=UnfoldAdminCheckboxSelectMultiple, help_text="")
        if db_field.name == "groups":
            field.label = _("Roles")
            field.label_from_instance = role_label
        return field

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.many_to_many:
            return self.formfield_for_manytomany(db_field, request)
        return super().formfield_for_dbfield(db_field, request, **options)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        if not change:
            obj.is_staff = True
        super().save_model(request, obj, form, change)
