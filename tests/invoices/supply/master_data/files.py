"""Files of master data, and their import."""

from io import BytesIO

from invoices import models
from netzportal.imports.importer import Upload
from netzportal.imports.running import importers, run_import
from netzportal.tables.writer import write_table
from tests.invoices.factories import malo_id

MODELS = (
    models.Customer, models.Municipality, models.ExitPoint, models.Contract,
    models.MeterInstallation, models.DeviceInstallation,
)  # fmt: skip
ROW = {
    "malo_id": malo_id(1),
    "operator": "musterstadt",
    "street": "Musterweg 1",
    "postcode": "01234",
    "city": "Musterstadt",
    "kind": "slp",
    "meter": "G4",
    "concession": "tariff",
    "supply_from": "2024-01-01",
    "customer_number": "K1",
    "customer_name": "Erika Mustermann",
    "customer_street": "Musterweg 1",
    "customer_postcode": "01234",
    "customer_city": "Musterstadt",
}


def import_file(content, kind="exit-points", user=None):
    content = content.encode() if isinstance(content, str) else content
    return run_import(importers()[kind], Upload(stream=BytesIO(content), name="a.csv", user=user))


def import_rows(*changes, user=None):
    rows = [ROW | change for change in changes]
    names = list(dict.fromkeys(name for row in rows for name in row))
    stream = BytesIO()
    write_table(stream, ".csv", names, [[row.get(name) for name in names] for row in rows])
    return import_file(stream.getvalue(), user=user)


def counts(outcome):
    return outcome.created, outcome.changed, outcome.unchanged


def everything():
    return [(list(model.objects.values()), model.history.count()) for model in MODELS]
