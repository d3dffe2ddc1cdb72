from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from netzportal.accounts.roles import Role
from netzportal.faults import Refused
from tariffs import queries
from tariffs.exchange import sheet_file
from tariffs.exchange.quote_request import read_request
from tariffs.models import ConcessionRate, MeteringPrice, Operator, PriceSheet, TableTier
from tariffs.operations import drafts, publishing
from tariffs.pricing.vocabulary import Status
from tests import samples

DEARER = {"slp.base_price": "24.00", "examples": []}


def household_net():
    return str(queries.published_quote(read_request(samples.HOUSEHOLD)).totals.net)


def save(draft, changes, user=None):
    sheet = samples.sheet("duesseldorf-2025", changes)
    drafts.save_draft(draft=draft, sheet=sheet, user=user, revision=draft.revision)
    return PriceSheet.objects.get(pk=draft.pk)


def publish(draft, user, status=Status.FINAL, **changes):
    keys = [finding.key for finding in queries.findings_of(draft)]
    arguments = {"revision": draft.revision, "acknowledged": keys} | changes
    return publishing.publish(draft=draft, status=status, user=user, **arguments)


@pytest.fixture
def draft(duesseldorf):
    return drafts.correct(stored=duesseldorf, user=None)


@pytest.fixture
def approver(staff):
    return staff(Role.APPROVER)


@pytest.mark.parametrize("name", samples.SHEET_FILES)
def test_a_stored_sheet_comes_back_with_every_decimal(load, name):
    stored = PriceSheet.objects.get(pk=load(name).pk)
    assert sheet_file.to_document(queries.sheet_of(stored)) == samples.document(name)


def test_a_correction_counts_only_once_published_and_the_old_version_stays(draft, approver):
    draft = save(draft, DEARER)
    assert household_net() == "529.72"
    published = publish(draft, approver)
    assert (household_net(), published.version) == ("541.72", 2)
    old = PriceSheet.objects.get(pk=published.replaces_id)
    assert old.superseded_at
    assert queries.sheet_of(old).base_price == Decimal(12)
    assert "G10" in published.events.last().acknowledged[0]


def test_a_correction_moved_to_other_days_ends_nothing(draft, approver):
    draft = save(draft, {"valid_from": "2026-01-01", "valid_to": "2026-12-31"})
    publish(draft, approver)
    assert PriceSheet.objects.current().count() == 3


def test_a_stale_save_is_refused(draft):
    save(draft, DEARER)
    with pytest.raises(drafts.ChangedMeanwhile):
        save(draft, {"note": "written on the old state"})


def test_what_changed_after_the_approver_read_it_is_not_published(draft, approver):
    save(draft, DEARER)
    with pytest.raises(drafts.ChangedMeanwhile):
        publish(draft, approver)


def test_errors_block_and_warnings_must_be_acknowledged(draft, approver):
    with pytest.raises(Refused, match="Acknowledge each warning"):
        publish(draft, approver, acknowledged=[])
    with pytest.raises(Refused, match="legal ceiling"):
        publish(save(draft, {"concession.1.price": "0.41"}), approver)


def test_final_prices_never_become_provisional_again(draft, approver):
    with pytest.raises(Refused, match="only by a final one"):
        publish(draft, approver, Status.PROVISIONAL)


def test_an_operator_can_demand_a_second_person(draft, staff, approver):
    both = staff(Role.TARIFF_EDITOR, Role.APPROVER)
    Operator.objects.update(needs_second_approver=True)
    draft = save(draft, DEARER, both)
    with pytest.raises(Refused, match="has not worked on a draft"):
        publish(draft, both)
    with pytest.raises(Refused, match="Only an approver"):
        publish(draft, staff(Role.TARIFF_EDITOR))
    assert publish(draft, approver).status == Status.FINAL


def test_the_command_line_cannot_bypass_the_second_person(duesseldorf, load):
    Operator.objects.update(needs_second_approver=True)
    assert load("duesseldorf-2025", DEARER).is_draft
    assert household_net() == "529.72"


def test_an_import_past_a_draft_spares_it_and_becomes_what_it_corrects(draft, load, approver):
    draft = save(draft, {"note": "still being written"})
    imported = load("duesseldorf-2025", DEARER)
    draft.refresh_from_db()
    assert (draft.note, draft.replaces, draft.version) == ("still being written", imported, 3)
    assert publish(draft, approver).version == 3


def test_an_old_file_again_does_not_undo_a_correction(duesseldorf, load):
    load("duesseldorf-2025", DEARER)
    assert load("duesseldorf-2025") == duesseldorf
    assert household_net() == "541.72"


def test_copying_to_a_year_with_provisional_prices_makes_their_successor(duesseldorf, approver):
    first = drafts.copy_to_next_year(stored=duesseldorf, user=None)
    provisional = publish(first, approver, Status.PROVISIONAL)
    second = drafts.copy_to_next_year(stored=duesseldorf, user=None, percent=Decimal(2))
    assert (second.replaces, second.valid_from) == (provisional, date(2026, 1, 1))


def test_the_operations_refuse_to_change_a_published_sheet(duesseldorf):
    with pytest.raises(Refused, match="cannot change"):
        save(duesseldorf, DEARER)
    with pytest.raises(Refused, match="cannot change"):
        drafts.delete_draft(draft=duesseldorf)


@pytest.mark.parametrize(
    "change",
    [
        lambda stored: PriceSheet.objects.update(base_price=Decimal(1)),
        lambda stored: PriceSheet.objects.update(status="draft"),
        lambda stored: TableTier.objects.update(price=Decimal(1)),
        lambda stored: MeteringPrice.objects.all().delete(),
        lambda stored: stored.delete(),
        lambda stored: ConcessionRate.objects.create(sheet=stored, group="x", price=Decimal(1)),
        lambda stored: PriceSheet.objects.create(
            operator=stored.operator,
            status="final",
            valid_from=date(2025, 12, 31),
            valid_to=date(2026, 12, 31),
        ),
    ],
)
def test_the_database_itself_protects_published_sheets(duesseldorf, change):
    with pytest.raises(IntegrityError), transaction.atomic():
        change(duesseldorf)
