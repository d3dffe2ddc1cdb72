from decimal import Decimal

from django.template.loader import render_to_string

from netzportal.documents.bar_charts import BarChart, Bars


def chart(*columns, **options):
    series = [
        Bars(f"<{number}>", [value if value is None else Decimal(value) for value in values])
        for number, values in enumerate(columns)
    ]
    labels = [f"{index:05}" for index in range(len(columns[0]))]
    return BarChart("Title", "About", "€", labels, series, **options)


def test_stacked_bars_pile_up_and_negative_ones_hang_below_zero():
    stacked = chart([100], [-100], [200], stacked=True)
    assert [label for _y, label in stacked.y_axis] == ["-100", "0", "100", "200", "300"]
    assert [(bar.y, bar.height) for bar in stacked.bars] == [
        ("140.0", "55.0"), ("195.0", "55.0"), ("30.0", "110.0"),
    ]  # fmt: skip
    assert len({bar.x for bar in stacked.bars}) == 1


def test_series_stand_side_by_side_and_a_missing_value_has_no_bar():
    first, second, _alone = chart([1, None], [2, 3]).bars
    assert Decimal(first.x) + Decimal(first.width) == Decimal(second.x)


def test_crowded_labels_are_thinned_out_but_keep_the_last():
    assert [label for _x, label in chart([1] * 12).x_axis][-2:] == ["00009", "00011"]


def test_nothing_but_zeros_still_draws_and_names_stay_text():
    assert "&lt;0&gt;, 00000: 0 €" in render_to_string(
        "parts/bar_chart.html", {"chart": chart([0])}
    )
    assert chart([]).bars == []
