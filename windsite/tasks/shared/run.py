"""What every stage of a run is handed."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, ParamSpec, Protocol, TypeVar

from windsite import console
from windsite.tasks.shared.rows import Rows, StageResult
from windsite.warehouse import MAPS
from windsite.warehouse.results import RunTables

if TYPE_CHECKING:
    from windsite.study import Study
    from windsite.tasks.shared.kept import KeptResults

_SECONDS_WORTH_A_LINE = 0.5

Inputs = ParamSpec("Inputs")
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Result = TypeVar("Result", bound=StageResult)


STAGES = {
    "ingest": "reading the records",
    "quality": "flags, gaps and accepted years",
    "long_term": "references and corrections",
    "frequencies": "counts, roses and cycles",
    "weibull": "fits and their errors",
    "hub_height": "the wind at each height",
    "thresholds": "hours, rules and verdicts",
    "energy": "yields and the best turbine",
    "land": "cells, exclusions and regions",
    "wind_map": "the wind in each cell",
    "candidates": "scores and the best areas",
    "projects": "turbines, wakes, energy and cost",
    "ranking": "weights, scores and ranks",
    "report": "the page",
}
"""What each stage is about, for the terminal."""


def announce(name: str, seconds: float | None = None) -> None:
    """Tells the user of a stage: as it starts, or with the seconds that its batches took together."""
    console.say(f"{name}: {STAGES[name]}" + ("" if seconds is None else f" ({seconds:.1f} s)"))


class Step(Protocol):
    """Runs one stage under its name, where it is called. It can be pickled, for a worker to call."""

    def __call__(self, name: str, work: Callable[[], Outcome]) -> Outcome: ...


def directly(name: str, work: Callable[[], Outcome]) -> Outcome:
    """The step of a run that has no Prefect."""
    return work()


class Runner(Protocol):
    """Runs stages and their batches: here, as Prefect tasks, or on Dask workers."""

    width: int
    """How many pieces may be under way at once, which bounds the memory in use."""

    @property
    def step(self) -> Step: ...

    def map(self, name: str, work: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        """Apply ``work`` to each item, and yield the outcomes in order.

        ``work`` may run on another machine, and more than once. So it is a module-level function that does
        not touch the warehouse, and its items and outcomes can be pickled. Items are drawn as they are needed.
        """
        ...


class InlineRunner:
    """Runs each piece at once, in this process, without Prefect."""

    width = 1
    step = staticmethod(directly)

    def map(self, name: str, work: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        return map(work, items)


@dataclass(eq=False)
class Run(RunTables):
    """A run under way: its results so far, in a private copy of the warehouse, and its means."""

    study: Study
    runner: Runner
    scratch: Path
    """An empty folder inside the output folder, removed afterwards. Dask workers can reach it."""
    files: Path
    """What a stage writes here appears in the output folder when the run is published."""
    kept: KeptResults | None = None
    """The results of earlier runs' stages. A run in memory has none."""

    def stage(self, name: str, work: Callable[[], Outcome]) -> Outcome:
        """Runs a stage that works on the whole study, here, under its name."""
        announce(name)
        began, outcome = time.perf_counter(), self.runner.step(name, work)
        if (seconds := time.perf_counter() - began) >= _SECONDS_WORTH_A_LINE:
            console.say(f"  {name}: done ({seconds:.1f} s)")
        return outcome

    def compute(self, name: str, work: Callable[[], Result]) -> Result:
        """Runs a stage that takes values and returns values, and stores its rows."""
        result = self.stage(name, work)
        self.store(result.rows)
        return result

    def reuse_or_compute(
        self, name: str, stage: Callable[Inputs, Result], *inputs: Inputs.args, **named: Inputs.kwargs
    ) -> Result:
        """As ``compute``, but a stage whose inputs are unchanged keeps its results."""

        def work() -> Result:
            (result,) = self._reuse(
                name, [(inputs, named)], lambda new: (stage(*inputs, **named) for _ in new)
            )
            return result

        return self.compute(name, work)

    def fan_out(self, name: str, work: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        """As ``Runner.map``, under the same rule for each piece, and with its progress shown."""
        items = list(items)
        progress = console.Progress(name, len(items))
        for outcome in self._reuse(name, items, partial(self.runner.map, name, work)):
            progress.advance()
            yield outcome

    def _reuse(
        self, name: str, items: list[Item], work: Callable[[list[Item]], Iterator[Outcome]]
    ) -> Iterator[Outcome]:
        """What an earlier run made of each item, or else what ``work`` makes of it among the other new ones."""
        if self.kept is None:
            yield from work(items)
            return
        keys = [self.kept.key(name, [item]) for item in items]
        found = [self.kept.find(key) for key in keys]
        new = [item for item, outcome in zip(items, found, strict=True) if outcome is None]
        if name in STAGES and not new:
            console.say(f"  {name}: its inputs are unchanged, so its results stand")
        fresh = work(new)
        for key, outcome in zip(keys, found, strict=True):
            if outcome is None:
                outcome = next(fresh)
                self.kept.keep(key, outcome)
            yield outcome

    def store(self, rows: Rows) -> None:
        import pandas as pd

        for table, frames in rows.tables.items():
            self.append(table if "." in table else f"history.{table}", *frames)
        self.write(
            "warnings",
            pd.DataFrame(rows.warnings, columns=["site_id", "code", "message"]).assign(step=rows.step),
        )

    def clear_map(self, keep_cells: bool = False) -> None:
        """Takes an earlier run's map away: its rows now, and its files when this run is published."""
        self.con.execute("DELETE FROM store.map_roses; DELETE FROM store.map_seasons")
        if not keep_cells:
            self.clear_cells()
        if self.con.execute("FROM history.map_grid LIMIT 1").fetchall():
            (self.files / MAPS).mkdir(exist_ok=True)

    def clear_cells(self) -> None:
        self.con.execute("DELETE FROM store.map_cells; DELETE FROM store.map_source")
