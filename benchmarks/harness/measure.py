"""Timing a task in fresh processes."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from .exchange import Values, load, save

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "RAYON_NUM_THREADS")
# On a shared host, the time of a call this short varies by a factor of two, so its median needs more runs.
_SHORT_SECONDS = 0.2
_MORE_RUNS_IF_SHORT = 3


class TaskError(Exception):
    """A task raised, crashed or ran out of time."""


@dataclass(frozen=True)
class Reading:
    """``peak_mb`` is the most that the process has held, and ``added_mb`` how far the call raised that."""

    seconds: float
    peak_mb: float
    added_mb: float


@dataclass
class Meter:
    """Medians over ``repeat`` processes: of CPU time on one thread, and of wall time on several.

    If ``repeat`` is above 1, a task whose calls are all short gets three times as many processes.
    """

    repeat: int = 1
    threads: int = 1
    timeout: float = 600
    _imports: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))

    @property
    def clock(self) -> str:
        return "cpu" if self.threads == 1 else "wall"

    def __call__(
        self, task: str, inputs: Values, python: Path | str = sys.executable
    ) -> tuple[dict[str, Reading], Values]:
        """The readings of ``harness.<task>`` by name, and what its last run returned."""
        runs, imports = [], self._imports[task, str(python)]
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            save(folder / "inputs.npz", inputs)
            while len(runs) < self._runs_needed(runs):
                save(folder / "order.npz", {"task": task, "imports": imports})
                self._run(python, folder)
                clock = load(folder / "clock.npz")
                # A run that imported on the clock is dropped, and the next one imports those modules first.
                if late := [module for module in clock["late_imports"] if module not in imports]:
                    imports += late
                else:
                    runs.append(clock["readings"])
            result = load(folder / "result.npz")
        keys = (self.clock, "peak_mb", "added_mb")
        medians = {name: [statistics.median(run[name][key] for run in runs) for key in keys] for name in runs[0]}
        return {name: Reading(*values) for name, values in medians.items()}, result

    def _runs_needed(self, runs: list[Values]) -> int:
        is_short = any(all(reading[self.clock] < _SHORT_SECONDS for reading in run.values()) for run in runs)
        return self.repeat * (_MORE_RUNS_IF_SHORT if is_short and self.repeat > 1 else 1)

    def _run(self, python: Path | str, folder: Path) -> None:
        command = [str(python), "-m", "harness.child", str(folder)]
        environment = os.environ | dict.fromkeys(_THREAD_VARIABLES, str(self.threads))
        if str(python) != sys.executable:
            environment.pop("PYTHONPATH", None)  # it could put today's reptomo in the place of an earlier one
        try:
            done = subprocess.run(
                command, cwd=Path(__file__).parents[1], env=environment, capture_output=True, timeout=self.timeout
            )
        except subprocess.TimeoutExpired:
            raise TaskError(f"no result in {self.timeout:g} s") from None
        if done.returncode:
            lines = done.stderr.decode(errors="replace").strip().splitlines()
            raise TaskError(lines[-1] if lines else f"the process ended with code {done.returncode}")
