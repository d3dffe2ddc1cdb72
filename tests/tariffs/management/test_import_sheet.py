import io
import json

import pytest
from django.core.management import CommandError, call_command

from tariffs import queries
from tariffs.exchange import bo4e, sheet_file, workbook
from tariffs.models import Operator, PriceSheet
from tests import samples
from tests.tariffs.exchange.workbooks import exported, put, saved

pytestmark = pytest.mark.usefixtures("db")
NAME = "duesseldorf-2024"


@pytest.fixture
def run(tmp_path):
    def import_sheet(*contents, **options):
        paths = [tmp_path / f"file{number}" for number, _content in enumerate(contents, 1)]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
        call_command("import_sheet", *paths, stdout=(out := io.StringIO()), **options)
        return out.getvalue()

    return import_sheet


def file(changes=None):
    return json.dumps(samples.document(NAME, changes)).encode()


def versions():
    return [(each.version, each.status) for each in PriceSheet.objects.order_by("version")]


@pytest.mark.parametrize("write", [sheet_file.write, workbook.write, bo4e.write])
def test_each_format_is_stored_whole_and_then_changes_nothing(run, write):
    sheet = samples.sheet("musterstadt-2026")
    assert "file1: created" in run(write(sheet))
    stored = queries.sheet_of(PriceSheet.objects.get())
    assert sheet_file.to_document(stored) == sheet_file.to_document(sheet)
    assert "file1: unchanged" in run(sheet_file.write(sheet))
    assert PriceSheet.objects.count() == 1


def test_warnings_are_printed_and_do_not_stop_it(run):
    assert "G10" in run(file()).partition("Warning: ")[2]
    assert versions() == [(1, "final")]


def test_other_prices_become_a_new_version_that_the_old_file_does_not_undo(run):
    run(file(), file({"slp.base_price": "13.00"}))
    assert "unchanged" in run(file())
    assert versions() == [(1, "final"), (2, "final")]
    assert PriceSheet.objects.current().get().version == 2


def test_a_draft_is_filled_anew(run):
    run(file({"status": "draft"}))
    assert "updated" in run(file({"status": "draft", "slp.base_price": "13.00"}))
    assert versions() == [(1, "draft")]


def test_final_prices_never_become_provisional_again(run):
    run(file())
    with pytest.raises(CommandError, match="only by a final one"):
        run(file({"status": "provisional", "slp.base_price": "13.00"}))
    assert versions() == [(1, "final")]


def test_one_faulty_file_stops_them_all(run):
    with pytest.raises(CommandError, match=r"Nothing was imported.\n.*file2: slp.base_price: “x”"):
        run(file(), file({"slp.base_price": "x"}))
    assert not Operator.objects.exists()


def test_numbers_answers_the_question_of_a_workbook(run):
    book = exported()
    put(book, "SLP Arbeit", 2, "bis (kWh)", "1.000")
    with pytest.raises(CommandError, match="--numbers de"):
        run(saved(book))
    run(saved(book), numbers="de")
    assert "unchanged" in run(file())


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CommandError, match=r"absent\.json: No such file"):
        call_command("import_sheet", tmp_path / "absent.json")
