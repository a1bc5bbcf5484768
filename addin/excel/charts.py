"""Native charts, bound to the cells of an open sheet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import xlwings as xw

from addin.excel.platform import Platform
from qrcore.errors import QRError
from workbook.results.layout import GENERAL, LINE_COLOURS, SERIES_COLOURS, Area, Chart

_TYPES = {
    "bar": "bar_clustered",
    "column": "column_clustered",
    "scatter": "xy_scatter_lines",
    "line": "line",
}


def draw_charts(platform: Platform, sheet: xw.Sheet, layouts: Sequence[Chart]) -> None:
    """All of them or none: a chart that is half set up could mislead."""
    try:
        for layout in layouts:
            _add_chart(platform, sheet, layout)
    except Exception:
        remove_charts(sheet)
        raise


def remove_charts(sheet: xw.Sheet) -> None:
    for _ in range(len(sheet.charts)):
        sheet.charts(1).delete()


def _add_chart(platform: Platform, sheet: xw.Sheet, layout: Chart) -> None:
    place = sheet.range(layout.place.address)
    lies_across = layout.kind == "line"
    source = layout.source.transposed if lies_across else layout.source

    def cells(area: Area) -> xw.Range:
        return sheet.range((area.transposed if lies_across else area).address)

    # The first column is bound apart: if it holds numbers, a bar chart takes it for a series.
    series = replace(source, left=source.left + 1, width=source.width - 1)
    x_values = replace(source, top=source.top + 1, height=source.height - 1, width=1)
    plot_by: Literal["rows", "columns"] = "rows" if lies_across else "columns"
    chart = sheet.charts.add(
        place.left,
        place.top,
        place.width,
        place.height,
        chart_type=_TYPES[layout.kind],
        source=cells(series),
        plot_by=plot_by,
    )
    platform.plot_hidden_cells(chart)
    if layout.kind == "scatter":  # which, once it is one, always takes its first column for x
        chart.set_source_data(cells(source), plot_by=plot_by)
    if len(chart.series) != series.width:
        raise QRError("it took other cells for the series")
    chart.set_x_axis_values(cells(x_values))
    chart.title = layout.title
    if series.width > 1:
        chart.legend.position = "bottom"
    else:
        chart.legend.visible = False
    _dress_series(platform, chart, layout)
    _label_axes(platform, chart, layout)


def _dress_series(platform: Platform, chart: xw.Chart, layout: Chart) -> None:
    for position, series in enumerate(chart.series):
        colour = f"#{SERIES_COLOURS[position]}"
        if layout.kind == "line":
            series.set(line_color=f"#{LINE_COLOURS[position]}", marker_style="none")
        elif layout.kind == "scatter":
            series.set(
                line_color=colour,
                marker_style="diamond" if position else "circle",
                marker_size=11 if position else 5,
                marker_foreground_color=colour,
                marker_background_color=colour,
            )
        else:
            series.fill_color = colour
            platform.label_bars(series)


def _label_axes(platform: Platform, chart: xw.Chart, layout: Chart) -> None:
    for axis, title, code in (
        (chart.category_axis, layout.x_title, layout.x_format),
        (chart.value_axis, layout.y_title, layout.y_format),
    ):
        axis.title = title or None
        if code != GENERAL:
            platform.set_axis_format(axis, code)
    chart.value_axis.minimum_scale, chart.value_axis.maximum_scale = layout.y_limits
    platform.keep_labels_outside(chart.category_axis)
    if layout.kind == "bar":
        # First category on top, with the scale kept at the bottom.
        chart.category_axis.set(reverse_order=True, crosses="maximum")
