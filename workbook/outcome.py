"""What a run found: the plan, or the reasons why there is none."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from qrcore.errors import Level, Message
from qrcore.plan import Plan

if TYPE_CHECKING:
    from qrcore.analysis.comparison import Comparison
    from qrcore.analysis.frontier import FrontierPoint
    from qrcore.analysis.outlook import Outlook
    from qrcore.analysis.replay import Replay
    from qrcore.inputs.problem import Problem
    from workbook.reading import Account, Reading

EXTRA_BUDGET = 1000.0


@dataclass
class Outcome:
    """`status` is the plan's; or "valid" after a check; or "invalid" or "infeasible"."""

    command: str
    status: str = "invalid"
    messages: list[Message] = field(default_factory=list)
    reading: "Reading | None" = None
    problem: "Problem | None" = None
    plan: Plan | None = None
    least_budget: float | None = None  # when the status is "infeasible"
    frontier: "list[FrontierPoint] | None" = None
    replay: "Replay | None" = None
    account: "Account | None" = None  # how the input was read, as far as it was

    @property
    def succeeded(self) -> bool:
        return self.status not in ("invalid", "infeasible")

    @property
    def errors(self) -> list[Message]:
        return [message for message in self.messages if message.level == "error"]

    def count(self, level: Level) -> int:
        return sum(message.level == level for message in self.messages)

    @property
    def refusal(self) -> str:
        """Why there is no answer, in the one line that a cell or a status bar can show."""
        first, *others = self.errors
        more = f" ({len(others):,} more to mend after this.)" if others else ""
        return " ".join(f"{first}{more}".split())

    # These cost another solve or evaluation, so only those who show them pay for them.

    @cached_property
    def saving_from_extra_budget(self) -> float:
        from qrcore.analysis.frontier import saving_from_more_budget

        assert self.problem is not None and self.plan is not None
        return saving_from_more_budget(self.problem, self.plan, EXTRA_BUDGET)

    @cached_property
    def comparison(self) -> "Comparison | None":
        from qrcore.analysis.comparison import compare

        assert self.problem is not None and self.plan is not None
        return compare(self.problem, self.plan)

    @cached_property
    def outlook(self) -> "Outlook | None":
        from qrcore.analysis.outlook import outlook

        assert self.problem is not None and self.plan is not None
        return outlook(self.problem, self.plan)
