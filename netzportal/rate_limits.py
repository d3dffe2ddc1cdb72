"""Counts requests by address and minute, for the API and for public PDFs alike."""

import time
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

WINDOW_SECONDS = 60


def seconds_to_wait(request: HttpRequest, scope: str) -> int:
    """Counts the request. 0 means that it may go ahead."""
    window, elapsed = divmod(int(time.time()), WINDOW_SECONDS)
    key = f"rate:{scope}:{request.META.get('REMOTE_ADDR')}:{window}"
    try:
        count = cache.incr(key)
    except ValueError:
        count = 1
        cache.set(key, count, WINDOW_SECONDS)
    return WINDOW_SECONDS - elapsed if count > settings.RATE_LIMITS[scope] else 0


def limited_as_pdf(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def limited(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if seconds := seconds_to_wait(request, "pdf"):
            response = render(request, "429.html", {"seconds": seconds}, status=429)
            response["Retry-After"] = str(seconds)
            return response
        return view(request, *args, **kwargs)

    return limited
