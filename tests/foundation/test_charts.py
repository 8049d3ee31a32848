from django.template.loader import render_to_string

from foundation.documents.charts import PLOT_HEIGHT, Bar, Chart


def chart(*values, **options):
    return Chart("Minutes", "Day", [Bar(f"<b>{n}", value, str(value)) for n, value in enumerate(values)], **options)


def test_bars_are_to_scale_from_zero():
    assert [shape.width for shape in chart(50, 200, 0, -3, None).shapes] == ["25.00%", "100.00%", *["0.00%"] * 3]
    assert [shape.height for shape in chart(50, 25, upright=True, full=100).shapes] == [
        PLOT_HEIGHT / 2,
        PLOT_HEIGHT / 4,
    ]
    assert [shape.height for shape in chart(0, upright=True).shapes] == [0]


def test_a_month_of_days_labels_only_as_many_as_fit_and_keeps_every_number():
    days = chart(*range(31), upright=True)
    page = render_to_string("parts/chart.html", {"chart": days})
    assert sum(shape.labelled for shape in days.shapes) == 11
    assert page.count('<th scope="row">') == 31
    assert "Highest: 30" in page
    assert "<b>" not in page


def test_a_chart_of_nothing_says_so():
    for nothing in (chart(), chart(None, upright=True)):
        assert "Nothing to show" in render_to_string("parts/chart.html", {"chart": nothing})
