from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from netzportal.accounts.scope import for_staff
from tariffs.models import PriceSheet


def require(request: HttpRequest, action: str) -> None:
    if not request.user.has_perm(f"tariffs.{action}_pricesheet"):
        raise PermissionDenied


def own_sheet(request: HttpRequest, pk: int, action: str = "view") -> PriceSheet:
    """Another operator's sheet is a 404, so that not even its existence shows."""
    require(request, action)
    return get_object_or_404(for_staff(PriceSheet.objects.all(), request.user), pk=pk)


def sheet_url(stored: PriceSheet, page: str = "change") -> str:
    return reverse(f"admin:tariffs_pricesheet_{page}", args=[stored.pk])
