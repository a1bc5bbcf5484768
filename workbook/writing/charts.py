"""Described charts as Excel's own, bound to cells."""

from math import ceil
from typing import Any

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef, StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)
from openpyxl.utils import quote_sheetname
from openpyxl.worksheet.worksheet import Worksheet

from workbook.results.layout import GREY, LINE_COLOURS, NAVY, RULE, SERIES_COLOURS, Area, Chart

_POINT = 12_700  # in the drawing's own unit of length
_DEGREE = 60_000
_MOST_LABELS = 26  # along a line chart


def add_chart(worksheet: Worksheet, chart: Chart) -> None:
    drawn = {"scatter": _scatter, "line": _lines}.get(chart.kind, _bars)(chart)
    count = (chart.source.height if chart.kind == "line" else chart.source.width) - 1
    for column in range(1, count + 1):
        drawn.series.append(_series(worksheet, chart, column))
    drawn.title = _title(chart.title, 12, NAVY)
    drawn.roundedCorners = False
    drawn.varyColors = False
    drawn.graphical_properties = _line(RULE, 0.75)
    if count > 1:
        drawn.legend.position, drawn.legend.overlay = "b", False
    else:
        drawn.legend = None
    _label_axis(drawn.x_axis, chart.x_title, chart.x_format)
    _label_axis(drawn.y_axis, chart.y_title, chart.y_format)
    if chart.kind == "line":  # LibreOffice skips no labels, and would break each date in two
        drawn.x_axis.txPr.bodyPr.rot = -45 * _DEGREE
    drawn.x_axis.majorGridlines = None
    drawn.y_axis.majorGridlines.spPr = _line("E5E9ED", 0.5)
    drawn.y_axis.scaling.min, drawn.y_axis.scaling.max = chart.y_limits
    place = chart.place
    drawn.anchor = TwoCellAnchor(
        _from=AnchorMarker(col=place.left, row=place.top),
        to=AnchorMarker(col=place.left + place.width, row=place.top + place.height),
    )
    worksheet.add_chart(drawn)


def _lines(chart: Chart) -> Any:
    drawn: Any = LineChart()
    drawn.x_axis.axPos, drawn.x_axis.tickLblPos = "b", "low"
    drawn.x_axis.tickLblSkip = drawn.x_axis.tickMarkSkip = ceil(chart.source.width / _MOST_LABELS)
    return drawn


def _scatter(chart: Chart) -> Any:
    drawn = ScatterChart(scatterStyle="lineMarker")
    drawn.x_axis.axPos = "b"
    drawn.x_axis.tickLblPos = drawn.y_axis.tickLblPos = "low"
    return drawn


def _bars(chart: Chart) -> Any:
    drawn = BarChart(barDir="bar" if chart.kind == "bar" else "col", gapWidth=50)
    drawn.x_axis.tickLblPos = "low"
    drawn.x_axis.tickLblSkip = 1
    if chart.kind == "bar":
        drawn.x_axis.scaling.orientation = "maxMin"
        drawn.y_axis.crosses = "max"  # or the reversed categories would put the values on top
        drawn.y_axis.axPos = "b"
    else:
        drawn.x_axis.axPos = "b"
    return drawn


def _series(worksheet: Worksheet, chart: Chart, column: int) -> Series:
    across = chart.kind == "line"
    source = chart.source.transposed if across else chart.source
    areas = [Area(source.top + 1, source.left + at, source.height - 1) for at in (0, column)]
    x, y, heading = (
        f"{quote_sheetname(worksheet.title)}!{(area.transposed if across else area).absolute}"
        for area in (*areas, Area(source.top, source.left + column))
    )
    name, colour = SeriesLabel(StrRef(heading)), SERIES_COLOURS[column - 1]
    values, solid = NumDataSource(NumRef(y)), GraphicalProperties(solidFill=colour)
    if across:
        return Series(
            tx=name, cat=AxDataSource(strRef=StrRef(x)), val=values,
            spPr=_line(LINE_COLOURS[column - 1], 1.75), marker=Marker("none"), smooth=False,
        )  # fmt: skip
    if chart.kind == "scatter":
        solid.line.solidFill = colour
        marker = Marker("circle", 5, solid) if column == 1 else Marker("diamond", 11, solid)
        return XYSeries(
            tx=name, xVal=AxDataSource(NumRef(x)), yVal=values,
            spPr=_line(colour, 1.75), marker=marker, smooth=False,
        )  # fmt: skip
    # Excel shows each part of a label that is not switched off.
    labels = DataLabelList(
        showVal=True, showSerName=False, showCatName=False, showLegendKey=False,
        showPercent=False, showBubbleSize=False,
    )  # fmt: skip
    return Series(
        tx=name, cat=AxDataSource(strRef=StrRef(x)), val=values,
        spPr=solid, dLbls=labels, invertIfNegative=False,
    )  # fmt: skip


def _label_axis(axis: Any, title: str, number_format: str) -> None:
    axis.delete = False  # openpyxl leaves this out, and Excel then hides the axis
    axis.title = _title(title, 10, GREY) if title else None
    axis.numFmt = NumFmt(number_format, sourceLinked=False)
    axis.spPr = _line(GREY, 0.75)
    font = CharacterProperties(sz=900)
    axis.txPr = RichText(p=[Paragraph(ParagraphProperties(defRPr=font), font, r=[])])


def _title(text: str, size: int, colour: str) -> Title:
    font = CharacterProperties(sz=size * 100, b=colour == NAVY, solidFill=colour)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[RegularTextRun(font, text)])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)


def _line(colour: str, points: float) -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(w=round(points * _POINT), solidFill=colour))
