"""Charts, which are only recorded."""

from dataclasses import replace
from itertools import count

from tests.harness.excel.base import Collection, ExcelError, Thing

SCATTER, BAR, COLUMN, LINE = 74, 57, 51, 4
_BY_ROWS = 1
_NUMBERS = count(1)


class ChartObjects(Collection):
    def items(self):
        return [*self.Parent.charts]

    def Add(self, left, top, width, height):
        assert min(width, height) > 0
        name = f"Drawn {next(_NUMBERS)}"
        self.Parent.charts.append(ChartObject(Parent=self.Parent, Name=name, Chart=Chart()))
        return self.Item(name)


class ChartObject(Thing):
    Chart = None  # of one that came with the file

    def Delete(self):
        self.Parent.charts.remove(self)


class _Titled(Thing):
    def _title(self):
        if not self.HasTitle:
            raise ExcelError("there is no title")
        return vars(self).setdefault("title", ChartTitle())


class ChartTitle(Thing):
    Text = ""


class Chart(_Titled):
    ChartType = COLUMN
    ChartStyle = 2
    HasTitle = False
    HasLegend = PlotVisibleOnly = True
    ChartTitle = property(_Titled._title)

    def __init__(self):
        super().__init__(series=[], axes={1: Axis(), 2: Axis()}, Legend=Legend())

    def SetSourceData(self, source, plot_by):
        """Each series starts with its name. A first series of text would become the categories."""
        by_rows = plot_by == _BY_ROWS
        first = source.Value2[0] if by_rows else [row[0] for row in source.Value2]
        assert not any(isinstance(cell, str) for cell in first[1:])
        area = source.area.transposed if by_rows else source.area
        columns = [
            replace(area, left=area.left + column, width=1)
            for column in range(self.ChartType == SCATTER, area.width)
        ]
        self.series = [Series(values=each.transposed if by_rows else each) for each in columns]

    def SeriesCollection(self):
        return SeriesCollection(items=lambda: self.series)

    def Axes(self, kind, group):
        assert group == 1
        return self.axes[kind]


class SeriesCollection(Collection):
    pass


class Series(Thing):
    XValues = HasDataLabels = MarkerStyle = MarkerSize = None
    MarkerForegroundColor = MarkerBackgroundColor = None

    def __init__(self, values):
        line, fill = (kind(ForeColor=ColorFormat()) for kind in (LineFormat, FillFormat))
        super().__init__(values=values, Format=ChartFormat(Line=line, Fill=fill))


class Axis(_Titled):
    HasTitle = ReversePlotOrder = Crosses = TickLabelPosition = None
    MinimumScale = MaximumScale = MinimumScaleIsAuto = MaximumScaleIsAuto = None
    AxisTitle = property(_Titled._title)

    def __init__(self):
        super().__init__(TickLabels=TickLabels())


class TickLabels(Thing):
    NumberFormat = "General"


class Legend(Thing):
    Position = None


class ChartFormat(Thing):
    pass


class LineFormat(Thing):
    Visible = False


class FillFormat(LineFormat):
    def Solid(self):
        """Fills here are never anything else."""


class ColorFormat(Thing):
    RGB = None
