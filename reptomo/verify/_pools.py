"""Where cases run: on worker processes of our own, or on the caller's executor."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future
from concurrent.futures import wait as wait_for_futures
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait as wait_for_pipes
from pathlib import Path
from typing import Any, Protocol

from ._case import Settings, out_of_time, run_case, run_case_in_time, undecided
from ._claims import Claim
from ._results import CaseResult

# Forked workers start at once and inherit claims defined anywhere; elsewhere forking is unsafe.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_POLL_SECONDS = 0.1
_OVERHEAD_BYTES = 2e9


@dataclass(frozen=True, eq=False)
class Task:
    """One case of a claim, or of one of its false variants, all by position."""

    claim: int
    variant: int | None
    index: int
    case: Mapping[str, Any]


class Pool(Protocol):
    def has_room(self) -> bool: ...

    def submit(self, task: Task) -> None: ...

    def collect(self) -> list[tuple[Task, CaseResult]]:
        """Wait briefly, and return what has finished."""

    def close(self) -> None: ...


class _Worker:
    def __init__(self, claims: Sequence[Claim], settings: Settings) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, claims, settings))
        self.task: Task | None = None
        self.started: float | None = None
        sys.stdout.flush()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*multi-threaded.*fork", category=DeprecationWarning)
            self.process.start()
        far_end.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Any, claims: Sequence[Claim], settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.dup2(2, 1)  # what a check prints must not mix with the report
    sys.stdout = sys.stderr
    _cap_memory(settings.memory + _OVERHEAD_BYTES)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    while True:
        try:
            claim, variant, case = pipe.recv()
        except EOFError:
            return
        pipe.send(None)  # the clock starts now, after any imports
        pipe.send(run_case(claims[claim], variant, case, settings))


def _cap_memory(extra: float) -> None:
    """Symbolic expressions swell in ways no estimate foresees. Let such a case fail before the machine does."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError, OverflowError):
            mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (int(mapped + extra), resource.getrlimit(resource.RLIMIT_AS)[1]))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class WorkerPool:
    """Processes that are replaced when a case kills one or runs out of time, so that the rest go on."""

    def __init__(self, claims: Sequence[Claim], settings: Settings, jobs: int) -> None:
        self._claims, self._settings, self._jobs = claims, settings, jobs
        self._workers: list[_Worker] = []
        self._unsent: list[tuple[Task, CaseResult]] = []

    def has_room(self) -> bool:
        return sum(worker.task is not None for worker in self._workers) < self._jobs

    def submit(self, task: Task) -> None:
        if all(worker.task for worker in self._workers):
            self._workers.append(_Worker(self._claims, self._settings))
        worker = next(worker for worker in self._workers if worker.task is None)
        try:
            worker.pipe.send((task.claim, task.variant, task.case))
        except Exception as error:
            self._retire(worker)
            self._unsent.append((task, undecided(task.case, f"the case could not be sent to a worker: {error}")))
        else:
            worker.task, worker.started = task, None

    def collect(self) -> list[tuple[Task, CaseResult]]:
        finished, self._unsent = self._unsent, []
        ready = wait_for_pipes([worker.pipe for worker in self._workers if worker.task], _POLL_SECONDS)
        for worker in list(self._workers):
            if (task := worker.task) and (result := self._outcome(worker, task, worker.pipe in ready)):
                worker.task = None
                finished.append((task, result))
        return finished

    def _outcome(self, worker: _Worker, task: Task, ready: bool) -> CaseResult | None:
        timeout = self._settings.timeout
        try:
            if ready and (result := worker.pipe.recv()) is not None:
                return result
        except (EOFError, OSError):
            worker.process.join(1)
            self._retire(worker)
            return undecided(task.case, f"error: the worker crashed with exit code {worker.process.exitcode}")
        if ready:
            worker.started = time.monotonic()
        elif timeout is not None and worker.started is not None and time.monotonic() - worker.started > timeout:
            self._retire(worker)
            return out_of_time(task.case, timeout)
        return None

    def _retire(self, worker: _Worker) -> None:
        worker.stop()
        self._workers.remove(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.process.kill()
        for worker in list(self._workers):
            self._retire(worker)


class ExecutorPool:
    """The caller's executor, which is used but never shut down."""

    def __init__(self, claims: Sequence[Claim], settings: Settings, executor: Executor) -> None:
        self._claims, self._settings, self._executor = claims, settings, executor
        self._futures: dict[Future[CaseResult], Task] = {}

    def has_room(self) -> bool:
        return True

    def submit(self, task: Task) -> None:
        try:
            future = self._executor.submit(
                run_case_in_time, self._claims[task.claim], task.variant, task.case, self._settings
            )
        except Exception as error:
            future = Future()
            future.set_exception(error)
        self._futures[future] = task

    def collect(self) -> list[tuple[Task, CaseResult]]:
        wait_for_futures(self._futures, _POLL_SECONDS, FIRST_COMPLETED)
        finished = []
        for future in [future for future in self._futures if future.done()]:
            task = self._futures.pop(future)
            try:
                finished.append((task, future.result()))
            except Exception as error:
                finished.append((task, undecided(task.case, f"error in the executor: {type(error).__name__}: {error}")))
        return finished

    def close(self) -> None:
        for future in self._futures:
            future.cancel()
