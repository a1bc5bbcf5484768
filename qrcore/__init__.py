"""Order quantities and reorder points at least cost. Only what `__all__` names is public."""

from qrcore.api import solve
from qrcore.errors import QRError
from qrcore.inputs.components import Components
from qrcore.plan import Plan

__all__ = ["Components", "Plan", "QRError", "solve"]
