import io

import pytest
from pypdf import PdfWriter
from weasyprint import HTML

from netzportal.faults import Refused
from tariffs.exchange.pasted import LARGEST_FILE, find_tables, source, text_of

TEXT = "über 1.000 kWh: 12,00 €"


def blank_pdf(pages=1, password=None):
    writer, stream = PdfWriter(), io.BytesIO()
    for _ in range(pages):
        writer.add_blank_page(200, 200)
    if password:
        writer.encrypt(password)
    writer.write(stream)
    return stream.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_is_read_in_the_usual_encodings(encoding):
    assert text_of(TEXT.encode(encoding)) == TEXT


def test_a_table_is_read_from_a_pdf_across_a_page_break():
    page = """<style>td {padding: 0 1em} @page {@bottom-right {content: "Seite " counter(page)}}
        </style><table><thead><tr><td>von<td>bis<td>€/a<td>€/kW</thead>
        <tr><td>0<td>600<td>0,00<td>20,00<tr><td>601<td>3.000<td>12.000,00<td>15,00
        <tr style="break-before: page"><td>3.001<td><td>48.000,00<td>9,00</table>"""
    (proposal,) = find_tables(text_of(HTML(string=page).write_pdf())).proposals
    tiers = [(tier.up_to, tier.price, tier.base) for tier in proposal.table.tiers]
    assert tiers == [(600, 20, 0), (3000, 15, 12_000), (None, 9, 48_000)]


UNREADABLE = {
    "scan": blank_pdf,
    "password": lambda: blank_pdf(password="secret"),
    "more than 50 pages": lambda: blank_pdf(pages=51),
    "damaged": lambda: blank_pdf()[:100],
    "neither a PDF nor text": lambda: b"PK\x03\x04\x14\0\0\0" + bytes(range(256)),
    "bytes": lambda: b" " * (LARGEST_FILE + 1),
}


@pytest.mark.parametrize("reason", UNREADABLE)
def test_an_unreadable_file_is_refused_with_its_reason(reason):
    with pytest.raises(Refused, match=reason):
        text_of(UNREADABLE[reason]())


def test_a_pdf_that_takes_too_long_is_given_up(monkeypatch):
    monkeypatch.setattr(source, "MOST_SECONDS", 0)
    with pytest.raises(Refused, match="too long"):
        text_of(blank_pdf())
