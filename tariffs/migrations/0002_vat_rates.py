from datetime import date
from decimal import Decimal
from typing import Any

from django.db import migrations

STANDARD_RATES = {
    date(1998, 4, 1): 16,
    date(2007, 1, 1): 19,
    date(2020, 7, 1): 16,
    date(2021, 1, 1): 19,
}


def add_rates(apps: Any, _editor: Any) -> None:
    model = apps.get_model("tariffs", "VatRate")
    model.objects.bulk_create(
        model(valid_from=day, percent=Decimal(percent)) for day, percent in STANDARD_RATES.items()
    )


class Migration(migrations.Migration):
    dependencies = [("tariffs", "0001_initial")]
    operations = [migrations.RunPython(add_rates, migrations.RunPython.noop)]
