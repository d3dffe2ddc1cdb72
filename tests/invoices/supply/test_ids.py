from decimal import Decimal

import pytest

from invoices.supply import ids
from netzportal.tables.cells import Unreadable


@pytest.mark.parametrize(
    ("read", "text", "stored"),
    [
        (ids.read_malo_id, "41373559241", "41373559241"),
        (ids.read_malo_id, "5123 8696 781", "51238696781"),
        (
            ids.read_melo_id,
            "de 000000 12345 0000000000000000ab12",
            "DE000000123450000000000000000AB12",
        ),
        (ids.read_postcode, "01067", "01067"),
        (ids.read_vat_id, "de 999 999 995", "DE999999995"),
        (ids.read_dvgw_code, "9800000000001", "9800000000001"),
        (ids.read_dvgw_code, "4000000000006", "4000000000006"),
        (ids.read_country, "Deutschland", "DE"),
    ],
)
def test_an_id_is_stored_in_one_spelling(read, text, stored):
    assert read(text) == stored


@pytest.mark.parametrize(
    ("read", "text", "hint"),
    [
        (ids.read_malo_id, "51238696780", "check digit"),
        (ids.read_malo_id, "5123869678", "11 digits"),
        (ids.read_malo_id, "٥١٢٣٨٦٩٦٧٨١", "11 digits"),
        (ids.read_melo_id, "DE0001", "no Messlokation"),
        (ids.read_postcode, "1067", "enter 01067"),
        (ids.read_postcode, "123456", "five digits"),
        (ids.read_vat_id, "DE999999999", "VAT id"),
        (ids.read_vat_id, "XX", "VAT id"),
        (ids.read_dvgw_code, "4000000000007", "DVGW"),
        (ids.read_country, "Österreich", "two letters"),
    ],
)
def test_a_wrong_id_is_refused_with_a_remedy(read, text, hint):
    with pytest.raises(Unreadable, match=hint):
        read(text)


def test_an_id_that_a_spreadsheet_shortened_is_refused_by_name():
    with pytest.raises(Unreadable, match=r"spreadsheet .* “5,12E\+10”"):
        ids.MALO_ID.read("5,12E+10", "de")


def test_a_number_cell_is_read_only_where_it_has_all_digits():
    assert ids.MALO_ID.read(Decimal(51238696781), "de") == "51238696781"
    assert ids.POSTCODE.read(Decimal(40210), "de") == "40210"
    with pytest.raises(Unreadable, match="leading zero"):
        ids.POSTCODE.read(Decimal(1067), "de")
