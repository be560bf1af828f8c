"""Runs batches in worker processes or on Dask, and yields their results in order."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any, TypeVar

from plr_tool.errors import InputError, listing

Task = TypeVar("Task")
Result = TypeVar("Result")
_RESUME = "Run it again, with less memory in use; `plr benchmark -o` can go on with --resume."


def _start_worker(*gc_thresholds: int) -> None:
    gc.set_threshold(*gc_thresholds)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends us

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(count, context, _start_worker, gc.get_threshold())
    try:
        yield pool
    except BrokenExecutor:
        raise InputError(
            "a worker process was killed, perhaps for lack of memory", hint=_RESUME
        ) from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _require_plr(client: Any, address: str) -> None:
    """Dask's scheduler unpickles the tasks too. Without us it fails, and a worker dies unheard."""
    lacking = [] if client.run_on_scheduler(find_spec, "plr_tool") else ["scheduler"]
    lacking += [
        f"worker {one}" for one, found in client.run(find_spec, "plr_tool").items() if not found
    ]
    if lacking:
        cause = f"the Dask {listing(lacking, 2)} cannot import plr-tool; install it there too"
        raise InputError(cause, address)


@contextmanager
def _dask(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        hint = "Install plr-tool with its extra: pip install '.[dask]'"
        raise InputError("--scheduler needs Dask", hint=hint) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"the Dask scheduler cannot be reached ({error})", address) from None
    with client:
        _require_plr(client, address)
        try:
            yield client.get_executor(pure=False)
        except (KilledWorker, CancelledError) as error:
            raise InputError(f"Dask gave up on a task ({error})", address, hint=_RESUME) from None


@contextmanager
def executor_for(processes: int, scheduler: str | None) -> Iterator[Executor]:
    with _dask(scheduler) if scheduler else _processes(processes) as executor:
        yield executor


def in_order(
    executor: Executor, work: Callable[[Task], Result], tasks: Iterable[Task], most_waiting: int
) -> Iterator[Result]:
    waiting: deque[Future[Result]] = deque()
    for task in tasks:
        waiting.append(executor.submit(work, task))
        while waiting and (len(waiting) >= most_waiting or waiting[0].done()):
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
