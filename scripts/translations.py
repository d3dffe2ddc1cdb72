"""Updates the German catalogue from the source. With --check, only says what it lacks."""

import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).parent.parent
CATALOGUE = ROOT / "netzportal/locale/de/LC_MESSAGES/django.po"
SOURCES = ("netzportal", "tariffs", "invoices", "templates")
KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_lazy": None,
    "gettext_noop": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
}
PLACEHOLDER = re.compile(r"%\(\w+\)\w|%%|%s")


def source_files() -> list[Path]:
    found = (path for folder in SOURCES for path in (ROOT / folder).rglob("*"))
    return sorted(path for path in found if path.suffix in (".py", ".html", ".txt"))


def messages_in(path: Path) -> Iterator[Message]:
    code = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        code = "\n".join(line.lstrip() for line in templatize(code).splitlines())
    for _line, text, _comments, context in extract("python", io.BytesIO(code.encode()), KEYWORDS):
        yield Message(text, context=context)


def stored_catalogue() -> Catalog:
    with CATALOGUE.open("rb") as stream:
        return read_po(stream, locale="de")


def updated(stored: Catalog) -> Catalog:
    fresh = Catalog(
        locale="de",
        project="Netzportal",
        version="",
        header_comment="# German for Netzportal. `make translations` adds new messages.",
        creation_date=stored.creation_date,
        revision_date=stored.revision_date,
        msgid_bugs_address=" ",
        last_translator=" ",
        language_team=" ",
        fuzzy=False,
    )
    for path in source_files():
        for message in messages_in(path):
            known = stored.get(message.id, message.context)
            fresh.add(message.id, known.string if known else None, context=message.context)
    return fresh


def fault_of(message: Message) -> str:
    texts = [message.id] if isinstance(message.id, str) else message.id
    german = [message.string] if isinstance(message.string, str) else message.string
    if not german or not all(german):
        return "Not translated"
    if set(PLACEHOLDER.findall(texts[-1])) != set(PLACEHOLDER.findall(german[-1])):
        return "Other placeholders in German"
    return ""


def save(catalogue: Catalog) -> None:
    with CATALOGUE.open("wb") as stream:
        write_po(stream, catalogue, width=0, no_location=True, sort_output=True)


def main() -> None:
    stored = stored_catalogue()
    fresh = updated(stored)
    faults = [f"{fault}: {each.id}" for each in fresh if each.id and (fault := fault_of(each))]
    if "--check" in sys.argv:
        unused = (each for each in stored if each.id and not fresh.get(each.id, each.context))
        faults += [f"No longer used: {each.id}" for each in unused]
    else:
        save(fresh)
    if faults:
        sys.exit("\n".join([*faults, f"Run `make translations` and edit {CATALOGUE.name}."]))


if __name__ == "__main__":
    main()
