from collections.abc import Iterable

from rest_framework.exceptions import NotAcceptable
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request


class FirstUnlessAsked(DefaultContentNegotiation):
    """Clients send one `Accept` header everywhere, so a route falls back on its usual format."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        usual, *others = renderers
        try:
            chosen = super().select_renderer(request, [usual, *others])[0] if others else usual
        except NotAcceptable:
            chosen = usual
        return chosen, chosen.media_type
