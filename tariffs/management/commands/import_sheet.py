from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction

from netzportal.commands import ProductCommand
from netzportal.faults import Fault, Refused
from tariffs.exchange import sheet_file
from tariffs.operations.importing import import_sheet


class Command(ProductCommand):
    help = "Imports price sheets: all of the files, or none if one is refused."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")

    def handle(self, *args: Any, files: list[Path], **options: Any) -> None:
        results, faults = [], []
        with transaction.atomic():
            for path in files:
                try:
                    with path.open("rb") as stream:
                        sheet = sheet_file.read(stream.read(sheet_file.LARGEST_FILE + 1))
                    results.append((path, import_sheet(sheet)))
                except Refused as refusal:
                    faults += [Fault(str(path), str(fault)) for fault in refusal.faults]
            if faults:
                raise Refused([Fault("", "Nothing was imported."), *faults])
        for path, result in results:
            self.stdout.write(f"{path}: {result.outcome}: {result.stored}")
            for warning in result.warnings:
                self.stdout.write(f"  Warning: {warning}")
