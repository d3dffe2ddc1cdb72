from decimal import Decimal

from benchmarks.portfolio import compare
from benchmarks.portfolio_calc import FORMULAS


def test_the_comparison_with_calc_notices_one_cent_but_no_float_noise(tmp_path):
    def result(name, *amounts):
        rows = [FORMULAS, *([amount] * len(FORMULAS) for amount in amounts)]
        (tmp_path / name).write_text("".join(";".join(row) + "\n" for row in rows))
        return tmp_path / name

    ours, theirs = result("ours", "0,30", "1,00"), result("calc", "0.30000000000001", "1.01")
    assert compare(ours, theirs) == (2, 1, Decimal("1.30"))
