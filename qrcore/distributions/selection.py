"""The distributions by name, and the rule that picks one."""

from collections.abc import Iterator

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.distributions.base import Distribution
from qrcore.distributions.discrete import NegativeBinomial, Poisson
from qrcore.distributions.gamma import Gamma
from qrcore.distributions.normal import Certain, Normal

DISTRIBUTIONS = ("auto", "normal", "gamma", "poisson", "negative binomial")
AUTO, NORMAL, GAMMA, POISSON, NEGATIVE_BINOMIAL, CERTAIN = range(len(DISTRIBUTIONS) + 1)

_CLASSES: dict[int, type[Distribution]] = {
    NORMAL: Normal,
    GAMMA: Gamma,
    POISSON: Poisson,
    NEGATIVE_BINOMIAL: NegativeBinomial,
    CERTAIN: Certain,
}


def normal_fits(mean: Floats, sd: Floats) -> Mask:
    """At half the mean, a normal curve already puts 2.3% of its weight on negative demand."""
    return sd <= 0.5 * mean


def poisson_fits(mean: Floats, sd: Floats) -> Mask:
    """Within 5% on the SD, which lets a rounded square root pass."""
    return np.abs(sd - np.sqrt(mean)) <= 0.05 * np.sqrt(mean)


def fitting(mean: Floats, sd: Floats, in_units: Mask | bool) -> np.ndarray:
    """What `auto` chooses. `in_units` allows the distributions of whole numbers."""
    return np.select(
        [
            normal_fits(mean, sd) | (mean == 0),
            in_units & poisson_fits(mean, sd),
            in_units & (sd**2 > mean),
        ],
        [NORMAL, POISSON, NEGATIVE_BINOMIAL],
        GAMMA,
    )


def misfits(kind: np.ndarray, mean: Floats, sd: Floats) -> Iterator[tuple[int, str]]:
    """Each row whose mean and SD its distribution cannot have, with the cause and the cure."""
    rules = (
        (
            (kind >= GAMMA) & (mean == 0) & (sd > 0),
            "Demand that is {name} with a mean of 0 cannot vary, but the SD is {sd:.6g}. "
            "Correct one of them, or choose normal.",
        ),
        (
            (kind == POISSON) & (mean > 0) & (sd >= 0) & ~poisson_fits(mean, sd),
            "Poisson demand with mean {mean:.6g} has SD {root:.6g}, not {sd:.6g}. "
            "Enter that SD, or choose gamma or negative binomial.",
        ),
        (
            (kind == NEGATIVE_BINOMIAL) & (sd**2 < mean * (1 - 1e-6)),
            "Negative binomial demand needs a variance above its mean, but SD {sd:.6g} gives "
            "{variance:.6g}, below the mean {mean:.6g}. Choose gamma or poisson.",
        ),
    )
    for broken, text in rules:
        for row in np.flatnonzero(broken).tolist():
            name, m, s = DISTRIBUTIONS[kind[row]], mean[row], sd[row]
            yield row, text.format(name=name, mean=m, sd=s, root=m**0.5, variance=s**2)


def workable(kind: np.ndarray, mean: Floats, sd: Floats) -> np.ndarray:
    """The kind to compute with, where the one named is at a limit of its parameters."""
    if (kind == NORMAL).all():
        return np.where(sd > 1e-12 * mean, kind, np.int8(CERTAIN))
    barely_dispersed = (kind == NEGATIVE_BINOMIAL) & (sd**2 <= mean * (1 + 1e-6))
    kind = np.where(barely_dispersed, POISSON, kind)
    # A gamma this narrow loses its digits, and is normal in all those that are left.
    kind = np.where((kind == GAMMA) & (sd < 1e-4 * mean), NORMAL, kind)
    no_spread = (sd <= 1e-12 * mean) & (kind != POISSON)
    return np.where(no_spread | ((mean == 0) & (kind != NORMAL)), CERTAIN, kind)


def build(kind: int, mean: Floats, sd: Floats) -> Distribution:
    return _CLASSES[kind](mean, np.sqrt(mean) if kind == POISSON else sd)
