"""Native charts, bound to the cells of an open sheet."""

from dataclasses import replace

import xlwings as xw

from addin.excel.platform import Platform
from workbook.results.layout import SERIES_COLOURS, Chart

_TYPES = {"bar": "bar_clustered", "column": "column_clustered", "scatter": "xy_scatter_lines"}


def add_chart(platform: Platform, sheet: xw.Sheet, layout: Chart) -> None:
    source, place = layout.source, sheet.range(layout.place.address)
    # The first column is bound apart: if it holds numbers, Excel would guess it to be a series.
    series = replace(source, left=source.left + 1, width=source.width - 1)
    x_values = replace(source, top=source.top + 1, height=source.height - 1, width=1)
    chart = sheet.charts.add(
        place.left,
        place.top,
        place.width,
        place.height,
        chart_type=_TYPES[layout.kind],
        source=sheet.range(series.address),
        plot_by="columns",
    )
    chart.set_x_axis_values(sheet.range(x_values.address))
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
        if layout.kind == "scatter":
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
    low, high = layout.y_limits
    chart.category_axis.set(title=layout.x_title or None, number_format=layout.x_format)
    chart.value_axis.set(
        title=layout.y_title or None,
        number_format=layout.y_format,
        minimum_scale=low,
        maximum_scale=high,
    )
    platform.keep_labels_outside(chart.category_axis)
    if layout.kind == "bar":
        # First category on top, with the scale kept at the bottom.
        chart.category_axis.set(reverse_order=True, crosses="maximum")
