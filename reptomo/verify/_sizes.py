"""Grids of sizes, and their expansion into cases."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from reptomo.core import InvalidInputError

Grid: TypeAlias = Mapping[str, Iterable[Any] | Callable[..., Iterable[Any]]]
Case: TypeAlias = dict[str, Any]


def as_grids(sizes: Grid | Sequence[Grid], id: str) -> tuple[Grid, ...]:
    grids = [sizes] if isinstance(sizes, Mapping) else sizes
    if not isinstance(grids, Sequence) or not all(isinstance(grid, Mapping) for grid in grids):
        raise InvalidInputError(f"claim {id!r}: sizes must look like {{'d': range(1, 4)}}, got {sizes!r}")
    return tuple({name: _as_axis(values) for name, values in grid.items()} for grid in grids)


def _as_axis(values: Any) -> Any:
    if inspect.isroutine(values):
        return values
    return tuple(values) if isinstance(values, Iterable) and not isinstance(values, str) else (values,)


def expand(grids: Sequence[Grid], where: Callable[..., bool] | None, chosen: Mapping[str, Any]) -> list[Case]:
    """The cases of the grids. Chosen sizes replace their axes, and leave out grids that have none of them."""
    cases: list[Case] = []
    for grid in [grid for grid in grids if grid.keys() & chosen.keys()] or grids:
        partial: list[Case] = [{}]
        for name, axis in grid.items():
            values = _as_axis(chosen[name]) if name in chosen else axis
            partial = [
                {**case, name: value}
                for case in partial
                if _allows(where, case)
                for value in (_call(values, case) if callable(values) else values)
            ]
        cases += [case for case in partial if _allows(where, case) and case not in cases]
    return cases


def _allows(where: Callable[..., bool] | None, case: Case) -> bool:
    return where is None or not inspect.signature(where).parameters.keys() <= case.keys() or _call(where, case)


def _call(function: Callable[..., Any], case: Case) -> Any:
    """Call a function on those sizes that it names."""
    try:
        return function(**{name: case[name] for name in inspect.signature(function).parameters if name in case})
    except Exception as error:
        raise InvalidInputError(f"a claim's sizes could not be listed at {case}: {error!r}") from error


def summarise(cases: Sequence[Mapping[str, Any]]) -> str:
    """The values that each size takes, such as ``d=1..3 n=0..2``, with a star if not every combination occurs."""
    axes: dict[str, list[Any]] = {}
    for case in cases:
        for name, value in case.items():
            if value not in axes.setdefault(name, []):
                axes[name].append(value)
    complete = sum(len(case) == len(axes) for case in cases) >= math.prod(map(len, axes.values())) or not cases
    return " ".join(f"{name}={_span(values)}" for name, values in axes.items()) + ("" if complete else " *")


def _span(values: list[Any]) -> str:
    if all(type(value) is int for value in values):
        values = sorted(values)
        if len(values) > 2 and values[-1] - values[0] == len(values) - 1:
            return f"{values[0]}..{values[-1]}"
    listed = ",".join(map(str, values))
    return listed if len(listed) <= 30 or len(values) == 1 else f"({len(values)} values)"
