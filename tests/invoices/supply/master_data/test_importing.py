from datetime import date
from decimal import Decimal

import pytest

from invoices.models import (
    Consumption,
    Contract,
    Customer,
    DeviceInstallation,
    ExitPoint,
    MeterInstallation,
    Municipality,
)
from invoices.supply.master_data.importing import IMPORTERS
from invoices.supply.meter_data.operations import ReadingEntry, record_readings
from invoices.supply.search import search_points
from netzportal.accounts.roles import Role
from netzportal.faults import Refused
from netzportal.imports.downloads import template_download
from tests.invoices.factories import make_customer, make_operator, make_point, malo_id, melo_id
from tests.invoices.supply.master_data.files import counts, everything, import_file, import_rows

MOVE = {"supply_from": "2025-07-01", "customer_number": "K2", "customer_name": "Max Beispiel"}
RLM = {"kind": "rlm", "meter": "G250", "concession": "special"}
FULL = RLM | {
    "melo_id": melo_id(1),
    "municipality": "Beispieldorf",
    "profile": "linear",
    "meter_number": "007",
    "meter_type": "DKZ",
    "meter_digits": "7",
    "interval": "stündlich",
    "third_party": "ja",
    "devices": "Mengenumwerter+modem",
    "capacity_system": "monatlich",
    "municipal_discount": "ja",
    "customer_vat_id": "DE999999995",
    "customer_role": "Lieferant",
    "dvgw_code": "9800000000001",
}


@pytest.fixture(autouse=True)
def operator(db):
    return make_operator()


def spans(model, name):
    return [(row.days, getattr(row, name)) for row in model.objects.all()]


def refusal(*changes, user=None):
    before = everything()
    with pytest.raises(Refused) as caught:
        import_rows(*changes, user=user)
    assert everything() == before
    return caught.value


def test_a_german_file_gives_point_customer_contract_and_meter(operator):
    outcome = import_file(
        "MaLo-ID;Netzbetreiber;Straße;Hausnr.;PLZ;Ort;Art;Zählergröße;Konzessionsabgabe;"
        "Lieferbeginn;Lieferende;Kundennummer;Kundenname;Kundenstraße;Kunden-PLZ;Kundenort;Notiz\n"
        "51238696781;Netz Musterstadt;Übungsweg;3a;01067;Musterstadt;SLP;G 2,5;Kochgas;"
        "01.02.2024;31.12.9999;0042;Jörg\xa0Muster;Postfach 1;01234;Beispielstadt;x\n".encode(
            "cp1252"
        )
    )
    contract = Contract.objects.get()
    point, customer = contract.exit_point, contract.customer
    assert (point.street, point.postcode, point.kind) == ("Übungsweg 3a", "01067", "slp")
    assert (customer.number, list(customer.operators.all())) == ("0042", [operator])
    assert customer.name == "Jörg Muster"
    assert (contract.days, contract.concession) == ("01.02.2024 – …", "cooking")
    assert spans(MeterInstallation, "size") == [("01.02.2024 – …", "G2.5")]
    assert list(search_points(ExitPoint.objects.all(), "jörg übungsweg")) == [point]
    assert outcome.preview[0]["Straße"] == "Übungsweg 3a"
    assert outcome.preview[0]["Art"] == "without load metering (SLP)"
    assert outcome.warnings == ["The column “Notiz” is not known and was left out."]


def test_optional_columns_are_stored_and_their_absence_erases_nothing():
    import_rows(FULL)
    meter, contract = MeterInstallation.objects.get(), Contract.objects.get()
    assert (meter.number, meter.meter_type, meter.digits) == ("007", "rotary", 7)
    assert (meter.interval, meter.third_party) == ("hourly", True)
    assert (contract.capacity_system, contract.municipal_discount) == ("monthly", True)
    assert (contract.customer.role, contract.customer.vat_id) == ("supplier", "DE999999995")
    assert contract.exit_point.municipality.name == "Beispieldorf"
    assert {each.device for each in DeviceInstallation.objects.all()} == {
        "volume_converter",
        "modem",
    }
    before = everything()
    for row in (FULL, RLM, dict.fromkeys(FULL) | RLM):
        assert counts(import_rows(row)) == (0, 0, 1)
    assert everything() == before


def test_rows_in_any_order_give_successive_contracts_and_meters():
    rows = [MOVE | {"meter": "G6"}, {}, {"supply_from": "2026-03-01"}]
    assert counts(import_rows(*rows)) == (3, 0, 0)
    days = ["01.01.2024 – 30.06.2025", "01.07.2025 – 28.02.2026", "01.03.2026 – …"]
    assert [(d, c.number) for d, c in spans(Contract, "customer")] == list(
        zip(days, ["K1", "K2", "K1"], strict=True)
    )
    assert spans(MeterInstallation, "size") == list(zip(days, ["G4", "G6", "G4"], strict=True))
    assert counts(import_rows(*rows)) == (0, 0, 3)


def test_a_later_row_is_a_move_and_the_older_file_does_not_undo_it():
    import_rows({})
    import_rows(MOVE)
    assert [row.days for row in Contract.objects.all()] == [
        "01.01.2024 – 30.06.2025",
        "01.07.2025 – …",
    ]
    assert MeterInstallation.objects.count() == 1
    assert counts(import_rows({})) == (0, 0, 1)


def test_a_move_cuts_the_consumption_at_the_reading_of_its_day():
    import_rows({})
    factors = {"z": Decimal(1), "calorific_value": Decimal(10)}
    record_readings(
        [
            ReadingEntry(
                exit_point_id=ExitPoint.objects.get().pk, date=day, m3=Decimal(m3), **factors
            )
            for day, m3 in ((date(2025, 1, 1), 0), (date(2025, 7, 1), 900))
        ],
        user=None,
    )
    import_rows(MOVE)
    assert Consumption.objects.current().get().period_end == date(2025, 6, 30)


def test_another_meter_number_needs_the_day_of_the_change():
    import_rows({"meter_number": "A"})
    assert "meter_from" in str(refusal({"meter_number": "B"}))
    import_rows({"meter_number": "B", "meter_from": "2025-03-10"})
    assert spans(MeterInstallation, "number") == [
        ("01.01.2024 – 09.03.2025", "A"),
        ("10.03.2025 – …", "B"),
    ]
    assert counts(import_rows({"meter_number": "B"})) == (0, 0, 1)


def test_a_move_with_another_reading_interval_keeps_what_is_known_of_the_meter():
    import_rows({"meter_number": "A", "meter_type": "BGZ", "interval": "yearly"})
    import_rows(MOVE | {"interval": "monthly"})
    import_rows({"supply_from": "2026-01-01", "meter": "G6"})
    assert list(MeterInstallation.objects.values_list("number", "meter_type", "interval")) == [
        ("A", "diaphragm", "yearly"),
        ("A", "diaphragm", "monthly"),
        ("", "", "monthly"),
    ]


def test_a_move_keeps_the_capacity_system_and_ends_devices_no_longer_named():
    import_rows(FULL, RLM | MOVE | {"devices": "modem"})
    assert [row.capacity_system for row in Contract.objects.all()] == ["monthly", "monthly"]
    assert sorted(spans(DeviceInstallation, "device")) == [
        ("01.01.2024 – 30.06.2025", "volume_converter"),
        ("01.01.2024 – …", "modem"),
    ]


@pytest.mark.parametrize(
    ("rows", "place", "hint"),
    [
        ([{"malo_id": "5,12E+10"}], "row 2, malo_id", "spreadsheet"),
        ([{"postcode": "1234"}], "row 2, postcode", "01234"),
        ([{"customer_postcode": "1234"}], "row 2, customer_postcode", "01234"),
        ([{"operator": "nowhere"}], "row 2, operator", "musterstadt"),
        ([{"street": "x" * 201}], "row 2, street", "200"),
        ([{"meter": "G5"}], "row 2, meter", "G5"),
        ([{"customer_name": ""}], "row 2, customer_name", "new customer"),
        ([{"customer_number": ""}], "row 2, customer_number", "empty"),
        ([{"supply_from": ""}], "row 2, supply_from", "empty"),
        ([{"supply_from": "2924-01-01"}], "row 2, supply_from", "2924"),
        ([{"supply_to": "2023-12-31"}], "row 2, supply_to", "before it starts"),
        ([{"interval": "hourly"}], "row 2, interval", "for RLM"),
        ([{"capacity_system": "daily"}], "row 2, capacity_system", "for RLM"),
        ([FULL, RLM | MOVE | {"capacity_system": "yearly"}], "row 3, capacity_system", "2025"),
        ([{"supply_to": "2025-07-01"}, MOVE], "row 3, supply_from", "overlaps"),
        ([{}, MOVE | {"city": "Anderswo"}], "row 3, city", "“Musterstadt” in row 2"),
        ([{}, {"customer_number": "K2"}], "row 3, customer_number", "“K1” in row 2"),
        ([{}, {"meter": "G6"}], "row 3, meter", "“G4” in row 2"),
        ([{}, {"malo_id": malo_id(2), "customer_name": "X"}], "row 3, customer_name", "row 2"),
    ],
)
def test_a_fault_names_its_row_and_column_and_nothing_is_written(rows, place, hint):
    assert hint in {fault.place: fault.detail for fault in refusal(*rows).faults}[place]


def test_every_faulty_row_is_named_in_order():
    rows = [{"malo_id": malo_id(n), "supply_to": "2020-01-01"} for n in range(1200)]
    faults = refusal(*rows[:2], {"malo_id": "1"}).faults
    assert [fault.place[:5] for fault in faults] == ["row 2", "row 3", "row 4"]
    assert "stopped after 1.000" in refusal(*rows).faults[-1].detail


def test_a_stored_end_or_a_stored_later_contract_is_not_run_over():
    import_rows({"supply_to": "2025-12-31"})
    assert "overlaps" in str(refusal(MOVE))
    assert "overlaps" in str(refusal({"supply_from": "2023-01-01"}))


def test_queries_grow_by_the_batch_and_every_row_keeps_its_own_customer(
    django_assert_max_num_queries,
):
    rows = [{"malo_id": malo_id(n), "customer_number": malo_id(n)} for n in range(1000)]
    with django_assert_max_num_queries(35):
        import_rows(*rows)
    pairs = Contract.objects.values_list("exit_point__malo_id", "customer__number")
    assert sorted(pairs) == [(row["malo_id"],) * 2 for row in rows]


def test_history_records_who_imported_which_file(staff):
    clerk = staff(Role.CLERK)
    import_rows({})
    assert counts(import_rows({"street": "Neuer Weg 2"}, user=clerk)) == (0, 1, 0)
    latest = ExitPoint.history.latest()
    assert (latest.history_user, latest.history_change_reason) == (clerk, "Import of “a.csv”")
    assert (latest.prev_record.street, latest.street) == ("Musterweg 1", "Neuer Weg 2")


def test_limited_staff_neither_change_nor_learn_what_belongs_to_others(staff, operator):
    clerk, other = staff(Role.CLERK, operators=[operator]), make_operator("geheim")
    secret = make_customer(other, number="S", name="Geheim GmbH")
    make_point(other, malo_id=malo_id(9), customer=secret)
    make_customer(other, number="BOTH", postcode="01234").operators.add(operator)
    for row in (
        {"malo_id": malo_id(9)},
        {"customer_number": "S"},
        {"customer_number": "BOTH", "customer_name": "Anders"},
        {"operator": "unknown"},
    ):
        assert "geheim" not in str(refusal(row, user=clerk)).lower()
    assert "not known" in str(refusal({"operator": "geheim"}, user=clerk))
    assert counts(import_rows({"customer_number": "BOTH"}, user=clerk)) == (1, 0, 0)


def test_a_customer_abroad_may_belong_to_several_operators():
    make_operator("zweiter")
    head = "Kundennummer;Name;Straße;PLZ;Ort;Land;Netzbetreiber\nL1;Gas AG;Ring 1;1010;Wien;AT;"
    with pytest.raises(Refused, match="Netzbetreiber: A new customer"):
        import_file(head, "customers")
    import_file(f"{head}musterstadt", "customers")
    assert counts(import_file(f"{head}musterstadt+zweiter", "customers")) == (0, 1, 0)
    customer = Customer.objects.get()
    assert (customer.postcode, customer.operators.count()) == ("1010", 2)


def test_inhabitants_give_the_size_class():
    import_rows({"municipality": "Probedorf"})
    content = "Netzbetreiber;Gemeinde;Einwohner\nmusterstadt;PROBEDORF;25.001\nmusterstadt;Z;600000"
    assert counts(import_file(content, "municipalities")) == (1, 1, 0)
    sizes = Municipality.objects.values_list("name", "size")
    assert list(sizes) == [("Probedorf", 100_000), ("Z", 500_001)]


@pytest.mark.parametrize("importer", IMPORTERS, ids=lambda importer: importer.kind)
def test_the_template_imports_as_it_is(importer):
    response = template_download("a", "xlsx", importer.columns, importer.example_rows)
    outcome = import_file(b"".join(response), importer.kind)
    assert (outcome.created, outcome.warnings) == (len(importer.example_rows), [])
