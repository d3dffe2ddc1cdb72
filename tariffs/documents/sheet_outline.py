"""The Preisblatt's sections. The operator's own text for a section replaces the usual one."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.dates import MONTHS
from django.utils.translation import gettext as _

from netzportal.documents.outline import Column, Grid, Outline, Row
from netzportal.documents.outline import Section as OutlineSection
from netzportal.notation import german
from tariffs.documents.metering_grids import (
    combined_rows,
    concession_grid,
    metering_grids,
    services_grid,
)
from tariffs.documents.money import Money
from tariffs.documents.quote_outline import (
    NETWORK_USE,
    amount_unit,
    lines_of,
    network_use_title,
)
from tariffs.documents.table_grids import method_explanation, price_title, table_grid
from tariffs.documents.working_grids import charges_grid, role_of, side_calculation
from tariffs.pricing.descriptions import example_title
from tariffs.pricing.errors import PricingError
from tariffs.pricing.quote import quote_example
from tariffs.pricing.sheet import PriceBook, Sheet
from tariffs.pricing.vocabulary import Component, Kind, MeteringItem, Section, TableRole


def own_texts(sheet: Sheet, section: Section, *, footnote: bool = False) -> list[str]:
    return [row.text for row in sheet.texts if (row.section, row.footnote) == (section, footnote)]


class SheetOutline:
    def __init__(self, sheet: Sheet, book: PriceBook, *, gross: bool) -> None:
        self.sheet = sheet
        self.book = book
        self.vat_percent: Decimal | None = book.vat.on(sheet.valid_from) if gross else None
        self.money = Money(self.vat_percent)
        self.outline = Outline()
        for kind in sheet.kinds:
            self.outline.add(1, network_use_title(kind))
            self._network_use(kind)
            self._metering(kind)
        self._further_components()
        self._vat()

    @property
    def sections(self) -> list[OutlineSection]:
        return self.outline.sections

    def _add(self, level: int, title: str, section: Section, usual: str, *grids: Grid) -> None:
        self.outline.add(
            level,
            title,
            *(own_texts(self.sheet, section) or [usual]),
            *grids,
            footnotes=own_texts(self.sheet, section, footnote=True),
        )

    def _network_use(self, kind: Kind) -> None:
        sheet = self.sheet
        if kind is Kind.SLP:
            usual = _("The charge for network use depends on the consumption in a year.")
            self._add(2, _("Network use"), Section.SLP, usual)
            self._table(TableRole.SLP_ENERGY)
            if sheet.base_price is not None:
                heading = Column(_("Yearly base price for network use"), align="text")
                name = _("Base price for customers without load metering")
                row = Row([name, *self.money.cells(sheet.base_price)])
                grid = Grid([heading, *self.money.columns("Euro/a")], [row])
                self.outline.add(3, _("Base price"), grid)
        else:
            usual = _("Network use is charged for the energy of a calendar year and for its peak.")
            self._add(2, _("Network use"), Section.RLM, usual)
            self._table(TableRole.RLM_ENERGY)
            self._table(TableRole.RLM_CAPACITY)
            self._factors()
        if examples := list(self._examples(kind)):
            self.outline.add(3, _("Worked example"), *examples)

    def _table(self, role: TableRole) -> None:
        table = self.sheet.tables[role]
        net = table_grid(role, table, Money(), zone_amounts=True)
        net.notes = [_("All prices are plus VAT.")]
        gross = None
        if self.vat_percent is not None:
            gross = table_grid(role, table, Money(self.vat_percent, net=False), zone_amounts=True)
            included = _("All prices include %(percent)s %% VAT.")
            gross.notes = [included % {"percent": german(self.vat_percent)}]
        self.outline.add(3, price_title(role), method_explanation(table), net, gross)

    def _factors(self) -> None:
        offered = {
            _("Monthly capacity"): self.sheet.monthly_factors,
            _("Daily capacity"): self.sheet.daily_factors,
        }
        factors = {title: values for title, values in offered.items() if values}
        if not factors:
            return
        columns = [Column(_("Month"), align="text")]
        columns += [Column(title, _("Factor"), width=22) for title in factors]
        rows = [
            Row([str(name), *(german(values[month - 1]) for values in factors.values())])
            for month, name in MONTHS.items()
        ]
        explanation = _(
            "This can be agreed for a calendar year instead of the yearly capacity price. The "
            "charge for each month's or gas day's peak is then multiplied by the month's factor."
        )
        self.outline.add(3, " / ".join(factors), explanation, Grid(columns, rows))

    def _examples(self, kind: Kind) -> Iterator[Grid]:
        for example in self.sheet.examples:
            if example.terms.kind is not kind:
                continue
            try:
                quote = quote_example(self.sheet, example, self.book)
            except PricingError:
                continue  # The sheet's checks warn of it.
            lines = lines_of(quote, *NETWORK_USE)
            others = [line for line in quote.lines if line.component not in NETWORK_USE]
            money = self.money if self.vat_percent is None else Money(quote.vat_percent)
            grid = charges_grid(
                _("Charge") if others else _("Charge for network use"),
                lines + others,
                money,
                unit=amount_unit(quote),
                dated=False,
                side=_("Side calculation below"),
            )
            if others and len(lines) > 1:
                subtotal = [_("Charge for network use"), *money.cells(quote.totals.network_use)]
                grid.rows = [
                    *grid.rows[: len(lines)],
                    Row(subtotal, "sum"),
                    *grid.rows[len(lines) :],
                ]
            grid.caption = _("Example: %(case)s") % {"case": example_title(self.sheet, example)}
            if quote.terms.municipal_discount:
                note = _("The municipal discount of %(discount)s € is taken off the gross total.")
                grid.notes = [note % {"discount": german(quote.totals.discount)}]
            yield grid
            for line in lines:
                if role := role_of(line, kind):
                    yield side_calculation(line, role)

    def _metering(self, kind: Kind) -> None:
        rows = self.sheet.metering_for(kind)
        if not rows:
            return
        combined = combined_rows(self.sheet, kind) if self.sheet.metering_as_one_line else []
        usual = _("These charges apply where the network operator runs the meter.")
        if combined:
            usual += " " + _("Reading and meter operation are billed together, as one line.")
        self._add(2, Component.METERING.label, Section(f"{kind}_metering"), usual)
        tables = []
        for item in (MeteringItem.READING, MeteringItem.OPERATION):
            title = (
                _("For information: %(item)s") % {"item": item.label} if combined else item.label
            )
            tables.append((title, item, [row for row in rows if row.item is item]))
        combined += [row for row in rows if row.item is MeteringItem.COMBINED]
        devices = [row for row in rows if row.item is MeteringItem.DEVICE]
        tables += [
            (_("Total charge for metering and meter operation"), MeteringItem.COMBINED, combined),
            (_("Additional devices"), MeteringItem.DEVICE, devices),
        ]
        for title, item, listed in tables:
            if listed:
                heading = _("Charge for %(item)s") % {"item": item.label}
                self.outline.add(3, title, *metering_grids(heading, listed, self.money))

    def _further_components(self) -> None:
        sheet = self.sheet
        self.outline.add(1, _("Further components"))
        if sheet.concession:
            usual = _(
                "The concession fee (§ 2 KAV) is added for each kWh. Special-contract customers "
                "with more than 5,000,000 kWh a year pay none."
            )
            grids = [concession_grid(sheet, self.money)]
        else:
            usual = _("The concession fee under the municipality's contract (§ 2 KAV) is added.")
            grids = []
        self._add(2, Component.CONCESSION.label, Section.CONCESSION, usual, *grids)
        if sheet.services or any(row.section is Section.SERVICES for row in sheet.texts):
            grids = [services_grid(sheet, self.money)] if sheet.services else []
            self._add(2, Component.SERVICES.label, Section.SERVICES, "", *grids)

    def _vat(self) -> None:
        usual = _("VAT at the statutory rate is added to all net charges.")
        self._add(1, _("VAT"), Section.VAT, usual)
