"""Timing, memory, and a figure beside its target."""

import gc
import math
import os
import time
import tracemalloc
from dataclasses import dataclass
from pathlib import Path

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
NO_DATA = "skipped: the real inventories in ../shared are not on this machine"


@dataclass(frozen=True)
class Result:
    what: str
    figure: float | None = None
    at_most: float = math.inf
    at_least: float = -math.inf
    detail: str = ""

    @property
    def missed(self):
        return self.figure is not None and not self.at_least <= self.figure <= self.at_most

    def __str__(self):
        limits = [
            f"{word} {limit:g}"
            for word, limit in (("at least", self.at_least), ("at most", self.at_most))
            if math.isfinite(limit)
        ]
        verdict = f"[{'MISSED' if self.missed else 'met'}: {', '.join(limits)}]" if limits else ""
        figure = "" if self.figure is None else f"{self.figure:.4g}"
        return " ".join(filter(None, [f"{self.what}:", figure, verdict, self.detail]))


def processor_time():
    """Of this process and of those that it has run."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


clock = time.perf_counter


def fastest(*works, rounds=5):
    """The least seconds that each takes. They take turns, so that all meet the same machine."""
    times = [math.inf] * len(works)
    for _ in range(rounds):
        for number, work in enumerate(works):
            gc.collect()
            start = clock()
            work()
            times[number] = min(times[number], clock() - start)
    return times


def ratio(what, work, other, rounds=5, **target):
    mine, theirs = fastest(work, other, rounds=rounds)
    return Result(what, mine / theirs, detail=f"({mine:.3g} s against {theirs:.3g} s)", **target)


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
