import numpy as np
from pytest import approx

from qrcore.analysis.outlook import forecast_of
from qrcore.forecasting import sums


def test_a_table_cut_into_blocks_gets_the_same_forecast(monkeypatch):
    rng = np.random.default_rng(0)
    season = 1 + 0.5 * np.sin(2 * np.pi * np.arange(40) / 12)
    history = rng.poisson(rng.lognormal(3, 1, (45, 1)) * season).astype(float)
    history[3, :20] = history[44, 25:29] = 0
    whole = forecast_of(history, 12, "months")
    monkeypatch.setattr(sums, "_CELLS_AT_ONCE", 300)
    assert forecast_of(history, 12, "months") == approx(whole, rel=1e-9)
