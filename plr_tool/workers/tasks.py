"""Runs a function on batches of tasks, in order and with a progress bar."""

import pickle
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, nullcontext
from functools import lru_cache, partial
from typing import Any, TypeVar

from plr_tool.workers.work import Work

Task = TypeVar("Task")
Result = TypeVar("Result")
_BATCH_BYTES, _WAITING_ON_DASK = 1 << 20, 256


def batches(tasks: Iterable[Task], size_of: Callable[[Task], int], most: int) -> list[list[Task]]:
    """Small tasks together, up to `most` of them; a large one ends its batch."""
    result: list[list[Task]] = []
    size = _BATCH_BYTES
    for task in tasks:
        if size >= _BATCH_BYTES or len(result[-1]) == most:
            result.append([])
            size = 0
        result[-1].append(task)
        size += size_of(task)
    return result


class Workers:
    """They start only when there is enough to share, and end with `stack`."""

    def __init__(self, work: Work, stack: ExitStack) -> None:
        self._work, self._stack = work, stack
        self._executor: Any = None
        self.are_others = bool(work.scheduler or work.threads > 1)  # so tasks must be picklable

    def map(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        counts: Sequence[int],
        unit: str,
    ) -> Iterator[Result]:
        """`counts` says how many of `unit`, such as files, each task stands for."""
        work = self._work
        results: Iterator[Result] = map(function, tasks)
        if counts and (work.scheduler or (work.threads > 1 and len(counts) > 1)):
            from plr_tool.workers import pools

            self._executor = self._executor or self._stack.enter_context(
                pools.executor_for(work.threads, work.scheduler)
            )
            most_waiting = _WAITING_ON_DASK if work.scheduler else 4 * work.threads
            call = partial(_call, pickle.dumps(function))
            results = pools.in_order(self._executor, call, tasks, most_waiting)
        with _progress(sum(counts), unit) as bar:
            for count, result in zip(counts, results, strict=True):
                if bar is not None:
                    bar.update(count)
                yield result


def _progress(total: int, unit: str) -> Any:
    if not (sys.stderr and sys.stderr.isatty()):
        return nullcontext()
    from tqdm import tqdm

    return tqdm(total=total, unit=f" {unit}", leave=False, delay=1)


def _call(function: bytes, task: object) -> Any:
    return _unpickled(function)(task)


# A worker keeps one function for all its tasks, and so whatever that has worked out.
_unpickled = lru_cache(maxsize=1)(pickle.loads)
