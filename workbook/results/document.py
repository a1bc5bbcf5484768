"""An outcome as the JSON that `--json` prints."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from qrcore.plan import FIGURE_KEYS, Plan
from workbook.outcome import Outcome
from workbook.results.parts import finite_or_none, row_labels

if TYPE_CHECKING:
    from qrcore.analysis.scores import Tally


def as_json(outcome: Outcome) -> str:
    return json.dumps(document(outcome), allow_nan=False)


def document(outcome: Outcome) -> dict[str, Any]:
    """A command's keys are there whatever the status: null or empty if there is no answer."""
    if outcome.command == "frontier":
        body = {"frontier": [_plain(asdict(point)) for point in outcome.frontier or ()]}
    elif outcome.command == "replay":
        body = _replay(outcome)
    else:
        body = _plan(outcome)
    body.pop("status", None)
    if outcome.status == "infeasible":
        body["least_budget"] = _plain(outcome.least_budget)
    messages = [{"level": m.level, "where": m.where, "text": m.text} for m in outcome.messages]
    return {"status": outcome.status, **body, "messages": messages}


def _plan(outcome: Outcome) -> dict[str, Any]:
    plan = outcome.plan
    body = {key: _plain(getattr(plan, key, None)) for key in FIGURE_KEYS}
    if plan is None:
        return body | {"components": [], "iterations": [], "comparison": None}
    return body | {
        "components": plan.components,
        "iterations": [_plain(vars(step)) for step in plan.iterations],
        "comparison": _comparison(outcome, plan),
    }


def _comparison(outcome: Outcome, plan: Plan) -> dict[str, Any] | None:
    if (comparison := outcome.comparison) is None:
        return None
    totals = [
        *("total_saving", "total_stock_freed", "current_fill_rate", "proposed_fill_rate"),
        *("current_by_value", "proposed_by_value"),
    ]
    changes = {
        key: getattr(comparison, key) for key in ("saving", "stock_freed", "fill_rate_change")
    }
    return {
        **_fields(comparison, totals),
        "change_first": row_labels(plan, comparison.change_first),
        "components": _records({"component": plan.component, **changes, "location": plan.location}),
    }


_SCORE_TOTALS = {
    "promised_fill_rate": "overall_promised",
    "delivered_fill_rate": "overall_delivered",
    "delivered_margin": "overall_delivered_margin",
    "stock_value": "total_stock_value",
    "orders": "total_orders",
}
_SCORE_COLUMNS = ("order_quantity", "reorder_point", "units_short", *_SCORE_TOTALS)
_BY_VALUE = ("promised_by_value", "delivered_by_value")


def _replay(outcome: Outcome) -> dict[str, Any]:
    replay = outcome.replay
    figures = ("simulated", "periods_planned", "periods_scored", "plans_made")
    body = {key: _plain(getattr(replay, key, None)) for key in figures}
    if replay is None:
        return body | {"policies": {}, "worst_misses": [], "components": []}
    names = replay.plan.component
    columns = {"component": names, "demand": replay.demand, "unplannable": replay.unplannable}
    policies = {}
    for policy, score in replay.scores.items():
        policies[policy] = {key: _plain(getattr(score, of)) for key, of in _SCORE_TOTALS.items()}
        policies[policy] |= _fields(score, _BY_VALUE)
        policies[policy]["by_speed"] = {
            speed: _tally(tally) for speed, tally in score.by_speed.items()
        }
        arrays = {key: getattr(score, key) for key in _SCORE_COLUMNS}
        nulls = np.full(len(names), np.nan)
        columns[policy] = np.array(
            _records({k: nulls if a is None else a for k, a in arrays.items()})
        )
    return body | {
        "policies": policies,
        "worst_misses": row_labels(replay.plan, replay.worst_misses),
        "components": _records({**columns, "location": replay.plan.location}),
    }


def _tally(tally: "Tally") -> dict[str, Any]:
    rates = {"promised_fill_rate": tally.promised, "delivered_fill_rate": tally.delivered}
    return _plain(rates) | _fields(tally, (*_BY_VALUE, "stock_value", "components"))


def _fields(source: object, keys: Sequence[str]) -> dict[str, Any]:
    return {key: _plain(getattr(source, key)) for key in keys}


def _records(columns: dict[str, np.ndarray]) -> list[dict[str, Any]]:
    rows = zip(*map(_plain, columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _plain(value: Any) -> Any:
    """Python's own types, with None for a number that is not finite."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if not isinstance(value, np.ndarray | np.generic | float):
        return value
    array = np.asarray(value)
    return finite_or_none(array) if array.dtype.kind == "f" else array.tolist()
