"""Which component is optional to which, and how closely their demands move together."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.inputs import history as histories
from qrcore.inputs.components import BLANK_CHOICE
from qrcore.inputs.given import Given
from qrcore.inputs.problem import NO_PARENT
from qrcore.inputs.schema import ROLES

NECESSARY, OPTIONAL = ROLES.index("necessary"), ROLES.index("optional")


class Families(NamedTuple):
    member: Mask
    parent: Indices
    correlation: Floats


def derive(given: Given, history: histories.Estimate | None) -> Families:
    role, correlation = given.choices("role"), given.filled("correlation", 0.0)
    unnamed = role == BLANK_CHOICE
    correlated = (correlation != 0) | given.refused({"correlation"})
    family = given.columns.get("family", np.zeros(given.count, dtype=np.intp))

    def in_family(rows: Mask) -> Indices:
        return np.bincount(family[rows], minlength=family.max() + 1)

    necessary, optional = role == NECESSARY, (role == OPTIONAL) | (unnamed & correlated)
    could_be = unnamed & ~correlated
    if could_be.any():
        vacant = (in_family(necessary) == 0) & (in_family(optional) > 0)
        necessary |= could_be & (vacant & (in_family(could_be) == 1))[family]
        if (named := family > 0).any():
            given.remark(
                "note",
                could_be & ~necessary & named,
                "role",
                "Family is not used for {rows} with no Role, planned as independent.",
            )

    head = np.full(family.max() + 1, NO_PARENT)
    heads = np.flatnonzero(necessary)
    head[family[heads[::-1]]] = heads[::-1]
    for row in heads[head[family[heads]] != heads].tolist():
        given.say(
            "error",
            "role",
            "This family has two necessary components, and may have only "
            "one. Make this one optional, or give it a Family of its own.",
            row,
        )
    parent = np.where(optional, head[family], NO_PARENT)
    orphans = optional & (parent == NO_PARENT)
    if orphans.any():
        orphans &= (in_family(given.refused({"role"})) == 0)[family]
        given.refuse(
            orphans & ~unnamed,
            "role",
            "This component is optional, but its family has "
            "no necessary one. Enter necessary as the Role of one, or check the Family.",
        )
        given.refuse(
            orphans & unnamed,
            "correlation",
            "This component has a correlation, but it "
            "is not clear with which one. Enter necessary as the Role of one in its family.",
        )

    given.remark(
        "warning",
        (correlation != 0) & ~optional,
        "correlation",
        "Correlation is not used for {rows}, as only an optional component has one.",
    )
    correlation = np.where(parent == NO_PARENT, 0, correlation)
    if history is not None:
        rows = np.flatnonzero((parent != NO_PARENT) & ~given.has("correlation"))
        correlation[rows] = histories.correlation(history.demand, rows, parent[rows])
    return Families(necessary | optional, parent, correlation)
