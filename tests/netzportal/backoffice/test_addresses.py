import pytest


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("invoices/exitpoint/?operator=%00", 400),
        ("jobs/job/?state__exact=done&state__exact=%00", 400),
        ("invoices/loadday/?gas_day__year=2025", 200),
        ("invoices/loadday/?gas_day__year=9999", 400),
        (f"invoices/incompleteday/?gas_day__year={'9' * 30}", 400),
        (f"invoices/loadday/?gas_day__year=2025&gas_day__month={'9' * 30}", 400),
        ("invoices/loadday/?gas_day__year=2025&gas_day__month=12&gas_day__day=31", 200),
        ("search/?s=a&page=1", 200),
        ("search/?s=a&page=9", 404),
        ("search/?s=a&page=x", 404),
    ],
)
def test_a_mistyped_address_is_refused(admin_client, address, status):
    assert admin_client.get(f"/admin/{address}").status_code == status
