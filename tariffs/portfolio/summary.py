"""What a run over a portfolio comes to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from tariffs.portfolio.rows import Failure
from tariffs.pricing.totals import NO_MONEY, Totals

FIRST_FAILURES = 10
NOTHING = Totals(*[NO_MONEY] * len(Totals._fields))


class Change(NamedTuple):
    """`label` is the row's first column that is no request field, such as its id."""

    row: int
    label: str
    before: Decimal
    after: Decimal
    difference: Decimal
    percent: Decimal | None


@dataclass
class Summary:
    """`revenue` sums the priced rows: one entry, or one for each of two versions."""

    passed_through: list[str]
    revenue: list[Totals]
    priced: int = 0
    of_other_operators: int = 0
    failures: Counter[str] = field(default_factory=Counter)
    first_failures: list[str] = field(default_factory=list)
    notices: Counter[str] = field(default_factory=Counter)
    hardest_hit_in_euros: list[Change] = field(default_factory=list)
    hardest_hit_in_percent: list[Change] = field(default_factory=list)

    @property
    def failed(self) -> int:
        return self.failures.total()

    def add_failure(self, failure: Failure) -> None:
        self.failures[failure.code] += 1
        if len(self.first_failures) < FIRST_FAILURES:
            self.first_failures.append(failure.reason)

    def add_revenue(self, version: int, totals: Sequence[Totals]) -> None:
        components = zip(self.revenue[version], *totals, strict=True)
        self.revenue[version] = Totals(*(sum(amounts, NO_MONEY) for amounts in components))
