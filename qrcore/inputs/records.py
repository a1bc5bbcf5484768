"""The dated records that come with a table of components: past demand and open orders."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from qrcore.arrays import Floats, Indices, Mask
from qrcore.forecasting.record import Prediction


@dataclass(frozen=True, eq=False)
class DemandHistory:
    """As given: a row for each component, and a column for each period, oldest first."""

    demand: Floats  # NaN where blank; returns are negative
    first_day: date | None = None  # of the first period, if the periods are dated
    in_stock: Mask | None = None  # False where the shelf was empty, so demand is not known
    # The analyst's own forecast for the periods that follow the last one; NaN where there is none.
    future: Floats | None = None
    made: Prediction | None = None  # from this very history, where a replay has it at hand


@dataclass(frozen=True, eq=False)
class OpenOrders:
    """One entry for each order line that is still to be received."""

    row: Indices
    quantity: Floats
    due: NDArray[np.datetime64]  # days; NaT where no date is given
