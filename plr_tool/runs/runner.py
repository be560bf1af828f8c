"""Where the tasks run: in this process, in worker processes or on Dask, with a progress bar."""

import math
import pickle
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import lru_cache, partial
from typing import Any

from plr_tool.runs.batches import few_at_a_time
from plr_tool.runs.holdings import Group
from plr_tool.runs.tasks import Context, Outcome, Ready, bytes_in, run_tasks
from plr_tool.workers.work import Work

_BATCH, _BATCH_BYTES, _BATCHES_PER_WORKER, _WAITING_ON_DASK = 50, 1 << 20, 8, 1024


def _batches(tasks: Iterable[Group | Ready], most: int) -> Iterator[list[Group | Ready]]:
    """Small families together, up to `most` of them; a large one ends its batch."""
    least_size = math.ceil(_BATCH_BYTES / most)
    for some in few_at_a_time(tasks, lambda task: max(bytes_in(task), least_size), _BATCH_BYTES):
        yield some.copy()


def _run_in_worker(context: bytes, batch: list[Group | Ready]) -> list[Outcome]:
    return run_tasks(batch, _unpickled(context))


@lru_cache(maxsize=1)
def _unpickled(context: bytes) -> Context:
    """A worker keeps one context for all its batches, and so all that it knows of the trees."""
    unpickled: Context = pickle.loads(context)
    return unpickled


class Runner:
    """Sends tasks to the workers, which start only when there is enough to share."""

    def __init__(self, context: Context, work: Work, stack: ExitStack, total: int) -> None:
        self._work, self._stack = work, stack
        self._context = context
        self._executor: Any = None
        self._bar: Any = None
        if sys.stderr and sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = stack.enter_context(
                tqdm(total=total, unit=" families", leave=False, delay=1)
            )

    def expect(self, count: int) -> None:
        if self._bar is not None:
            self._bar.total += count

    def advance(self) -> None:
        if self._bar is not None:
            self._bar.update()

    def __call__(self, tasks: Iterable[Group | Ready], count: int) -> Iterator[Outcome]:
        work = self._work
        batches = _batches(tasks, min(_BATCH, count // (_BATCHES_PER_WORKER * work.threads) + 1))
        if work.scheduler or (work.threads > 1 and count > 1):
            from plr_tool.workers import pools as workers

            self._executor = self._executor or self._stack.enter_context(
                workers.executor_for(work.threads, work.scheduler)
            )
            most_waiting = _WAITING_ON_DASK if work.scheduler else 4 * work.threads
            run = partial(_run_in_worker, pickle.dumps(self._context))
            results = workers.in_order(self._executor, run, batches, most_waiting)
        else:
            results = (run_tasks(batch, self._context) for batch in batches)
        for outcomes in results:
            for outcome in outcomes:
                self.advance()
                yield outcome
