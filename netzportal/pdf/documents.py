"""From a template to a PDF, and from a PDF to a download."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.http import content_disposition_header


def render_pdf(template: str, context: Callable[[], dict[str, Any]]) -> bytes:
    """Documents are German in every language, so `context` is called with German active."""
    from netzportal.pdf.renderer import html_to_pdf

    with translation.override("de"):
        html = render_to_string(template, context())
    return html_to_pdf(html)


def download(
    content: bytes, name: str, content_type: str = "application/pdf", *, inline: bool = False
) -> HttpResponse:
    disposition = content_disposition_header(not inline, name) or ""
    return HttpResponse(
        content, content_type=content_type, headers={"Content-Disposition": disposition}
    )
