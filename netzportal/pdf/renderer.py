"""WeasyPrint, set up once. It is slow to import, so import this module only to render."""

from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

from django.conf import settings
from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

STYLESHEET = Path(__file__).with_name("document.css")
FONT_SCHEME = "font:"
LOGO_PREFIX = "data:image/png;base64,"
# The shared font configuration is not thread-safe, and one PDF at a time leaves room for pages.
_ONE_AT_A_TIME = Lock()


class OwnAssetsOnly(URLFetcher):
    """Serves the bundled fonts and an inlined logo. Nothing else is read or requested."""

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        if url.startswith(LOGO_PREFIX):
            return super().fetch(url)
        fonts = {f"{FONT_SCHEME}{path.name}": path for path in settings.FONT_DIR.glob("*.ttf")}
        if url not in fonts:
            raise ValueError("Documents may load only the bundled fonts and the logo")
        return URLFetcherResponse(url, fonts[url].read_bytes(), {"Content-Type": "font/ttf"})


@cache
def _style() -> tuple[CSS, FontConfiguration]:
    fonts = FontConfiguration()
    text = STYLESHEET.read_text(encoding="utf-8")
    return CSS(string=text, font_config=fonts, url_fetcher=OwnAssetsOnly()), fonts


def html_to_pdf(html: str, **options: Any) -> bytes:
    with _ONE_AT_A_TIME:
        stylesheet, fonts = _style()
        document = HTML(string=html, url_fetcher=OwnAssetsOnly())
        return document.write_pdf(stylesheets=[stylesheet], font_config=fonts, **options)
