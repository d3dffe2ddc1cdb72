"""Markup, formulas and line breaks in every name, on every route that a rightful user opens."""

import csv
import re
from html.parser import HTMLParser
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest
from django.core import mail
from django.utils import timezone
from lxml import etree
from python_calamine import CalamineWorkbook

from invoices.portal.access import invite
from invoices.portal.mails import send_notice
from invoices.portal.models import Notice
from tests.routes import people
from tests.routes.admin_routes import ADMIN_ROUTES
from tests.routes.site_routes import SITE_ROUTES
from tests.routes.visiting import Walker, text_of
from tests.routes.world import built_world

pytestmark = pytest.mark.django_db
# A formula, the end of an attribute, a tag, an entity and a mail header.
SPELLING = '={}" x-a=<x-b>&lt;\r\nBcc:c'
AS_TEXT = '"x-a=<x-b>&lt;'
# Not the names of uploads, in which Django resolves entities.
A_NAME = re.compile(r"=(?:Geheim|Eigennetz)(?!List|Upload)[A-Za-z]+")


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker):
    with built_world(django_db_blocker, SPELLING) as world:
        yield world


@pytest.fixture(scope="module")
def answers(world):
    walker, found = Walker(world), {}
    for route in (*ADMIN_ROUTES, *SITE_ROUTES):
        if route.status == 200 and (who := min(route.who & people.WITNESSES, default=None)):
            found[route.path] = walker.visit(who, route.path)
    assert {path: each.status for path, each in found.items() if each.status != 200} == {}
    return found


def of_type(answers, content_type):
    found = {p: a.content for p, a in answers.items() if content_type in a.headers["Content-Type"]}
    assert found
    return found


def garbled(texts):
    """Where a name does not go on as it was typed. Fails unless there is a name at all."""
    unbroken = {path: "".join(text.split()) for path, text in texts.items()}
    names = [(path, name) for path, text in unbroken.items() for name in A_NAME.finditer(text)]
    assert names
    return {
        (path, name.string[name.start() : name.end() + len(AS_TEXT)])
        for path, name in names
        if not name.string.startswith(AS_TEXT, name.end())
    }


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.names, self.texts = set(), []
        self.feed(content.decode())

    def handle_starttag(self, tag, attrs):
        self.names |= {tag, *dict(attrs)}
        self.texts += [value for _name, value in attrs if value]

    def handle_data(self, data):
        self.texts.append(data)


def test_pages_print_names_as_they_were_typed(answers):
    pages = {path: Page(content) for path, content in of_type(answers, "text/html").items()}
    assert [path for path, page in pages.items() if page.names & {"x-a", "x-b"}] == []
    assert garbled({path: "\n".join(page.texts) for path, page in pages.items()}) == set()


def test_pdfs_print_names_as_they_were_typed(answers):
    texts = {path: text_of(pdf) for path, pdf in of_type(answers, "application/pdf").items()}
    assert garbled(texts) == set()


def test_xml_holds_names_as_text(answers):
    trees = {path: etree.fromstring(xml) for path, xml in of_type(answers, "/xml").items()}
    assert garbled({path: " ".join(tree.itertext()) for path, tree in trees.items()}) == set()


def test_a_csv_file_keeps_its_rows_and_has_no_formula(answers):
    texts = {}
    for path, content in of_type(answers, "text/csv").items():
        rows = list(csv.reader(StringIO(content.decode("utf-8-sig"), newline=""), delimiter=";"))
        assert {len(row) for row in rows} == {len(rows[0])}, path
        cells = [cell for row in rows for cell in row]
        assert [cell for cell in cells if cell.startswith("=")] == [], path
        texts[path] = " ".join(cells)
    assert garbled(texts) == set()


def test_a_workbook_has_no_formula_from_a_name(answers):
    texts = {}
    for path, content in of_type(answers, "spreadsheetml").items():
        archive = ZipFile(BytesIO(content))
        for part in (name for name in archive.namelist() if name.endswith(".xml")):
            formulas = etree.fromstring(archive.read(part)).iter("{*}f")
            assert [each.text for each in formulas if "x-a" in each.text] == [], path
        book = CalamineWorkbook.from_filelike(BytesIO(content))
        rows = (
            row for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python()
        )
        texts[path] = " ".join(str(cell) for row in rows for cell in row)
    assert garbled(texts) == set()


def test_a_file_name_is_one_quoted_line_without_a_folder(answers):
    headers = [each.headers.get("Content-Disposition") for each in answers.values()]
    headers = [header for header in headers if header]
    assert any("GeheimList" in header for header in headers)
    one_name = r"""(attachment|inline); filename(="([^"\\/\r\n]|\\")+"|\*=utf-8''[\w%.~-]+)"""
    assert [header for header in headers if not re.fullmatch(one_name, header)] == []
    for content in of_type(answers, "application/zip").values():
        (name,) = ZipFile(BytesIO(content)).namelist()
        assert re.fullmatch(r"[\w-]+\.pdf", name)


def test_names_add_no_header_to_a_mail(world):
    clerk, now = world.users[people.CLERK], timezone.now()
    invite(customer=world.customer, email="a@kunden.example", language="de", user=clerk, now=now)
    send_notice(Notice(access=world.access, operator=world.operator), world.point.invoices.all())
    assert [each.recipients() for each in mail.outbox] == [
        ["a@kunden.example"],
        [world.access.email],
    ]
    for sent in mail.outbox:
        assert not re.search(rb"^Bcc", sent.message().as_bytes(), re.MULTILINE)
        assert garbled({"subject": sent.subject, "body": sent.body}) == set()
