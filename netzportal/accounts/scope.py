"""The one place that limits a staff member to their operators."""

from typing import Any, TypeVar

from django.db.models import Model, QuerySet

Row = TypeVar("Row", bound=Model)


def for_staff(rows: QuerySet[Row], user: Any, *, operator: str = "operator") -> QuerySet[Row]:
    """`operator` is the path from a row to its operator; "pk" for operators themselves."""
    if not (user.is_active and user.is_staff):
        return rows.none()
    if user.sees_all_operators:
        return rows
    return rows.filter(**{f"{operator}__in": user.operators.values("pk")})
