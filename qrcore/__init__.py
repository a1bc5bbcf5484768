"""Order quantities and reorder points at least cost. Only what `__all__` names is public."""

from qrcore.components import Components
from qrcore.errors import QRError
from qrcore.plan import Plan
from qrcore.planning import solve

__all__ = ["Components", "Plan", "QRError", "solve"]
