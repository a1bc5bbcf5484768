"""The time and memory that the forecast takes."""

import io

import numpy as np
import openpyxl

from qrcore.analysis.outlook import forecast_of
from tests.benchmarks.measure import Result, peak_bytes, ratio


def made_up(count, periods=156):
    rng = np.random.default_rng(0)
    season = 1 + 0.4 * np.sin(2 * np.pi * np.arange(periods) / 52)
    return rng.poisson(rng.lognormal(1, 1.5, (count, 1)) * season).astype(float)


def run():
    small, large, file = made_up(5_000), made_up(50_000), io.BytesIO()
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in small.tolist():
        sheet.append(row)
    book.save(file)

    def forecast(history):
        return lambda: forecast_of(history, 52, "weeks")

    yield ratio(
        "forecast of 5,000 items of 156 weeks, over openpyxl loading them",
        forecast(small),
        lambda: openpyxl.load_workbook(file),
        rounds=2,
        at_most=1,
    )
    yield ratio("ten times the items, time", forecast(large), forecast(small), rounds=2, at_most=12)
    memory = peak_bytes(forecast(large)) / peak_bytes(forecast(small))
    yield Result("ten times the items, memory", memory, at_most=12)
