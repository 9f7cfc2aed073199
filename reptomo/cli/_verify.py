"""``reptomo verify``."""

from __future__ import annotations

import argparse
import json
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING

from ._terminal import progress_bar, show

if TYPE_CHECKING:
    from reptomo.verify import Suite


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "targets",
        nargs="*",
        metavar="ID",
        help="claim ids, or Python files of claims (default: the whole suite)",
    )
    add("--list", action="store_true", help="list the claims instead of checking them")
    add("--suite", default="paper", metavar="NAME", help="an installed suite (default: paper)")
    add("--with-dependencies", action="store_true", help="also check what the chosen claims rest on")
    add("--depth", choices=("quick", "full"), default="quick", help="how far the sizes go (default: quick)")
    add("--d", type=int, metavar="D", help="check this dimension instead of the claims' own")
    add("--L", type=int, metavar="L", help="check this number of levels instead of the claims' own")
    add("--digits", type=int, default=50, metavar="N", help="working precision, at least 50 (default: 50)")
    add("--jobs", type=int, metavar="N", help="worker processes (default: one per core)")
    add(
        "--timeout",
        type=float,
        default=600.0,
        metavar="S",
        help="seconds allowed for each case (default: 600)",
    )
    add("--json", action="store_true", help="print only a JSON report")
    parser.epilog = (
        "Exit code: 0 if every claim holds and every false variant is refuted, 1 if not, 2 for a wrong call."
    )


def run(arguments: argparse.Namespace) -> int:
    from reptomo.verify import verify
    from reptomo.verify._render import render_suite

    with redirect_stdout(sys.stderr):  # a file of claims may print while it loads
        suite = _chosen_claims(arguments)
    if arguments.list:
        if arguments.json:
            claims, assumed = [claim.to_json() for claim in suite.claims], [vars(a) for a in suite.assumed]
            print(json.dumps({"format": 1, "claims": claims, "assumed": assumed}, indent=1))
        else:
            show(render_suite(suite))
        return 0

    sizes = _chosen_sizes(arguments, suite)
    options = {name: getattr(arguments, name) for name in ("depth", "digits", "jobs", "timeout")}
    with progress_bar() as progress, _termination_as_interrupt():
        report = verify(suite, sizes=sizes, progress=progress, **options)
    if arguments.json:
        print(json.dumps(report.to_json(), indent=1))
    else:
        show(report)
    return 0 if report.ok else 1


def _chosen_claims(arguments: argparse.Namespace) -> Suite:
    from reptomo.verify import Suite, load_file, load_suite
    from reptomo.verify._graph import unknown_name

    paths = [word for word in dict.fromkeys(arguments.targets) if word.endswith(".py") or "/" in word or "\\" in word]
    ids = [word for word in arguments.targets if word not in paths]
    files = [load_file(path) for path in paths]
    claims = list(dict.fromkeys(claim for file in files for claim in file.claims))
    assumed = [assumption for file in files for assumption in file.assumed]
    own = Suite(", ".join(paths), claims, assumed)

    own_ids = {claim.id for claim in claims} | {assumption.id for assumption in assumed}
    everything = own
    if not files or not own_ids >= {*ids, *(needed for claim in claims for needed in claim.depends_on)}:
        installed = load_suite(arguments.suite)
        claims = [claim for claim in installed.claims if claim.id not in own_ids] + claims
        everything = Suite(own.title or installed.title, claims, [*installed.assumed, *assumed])
    known = [claim.id for claim in everything.claims] + [assumption.id for assumption in everything.assumed]
    for claim in everything.claims:
        for needed in claim.depends_on:
            if needed not in known:
                raise unknown_name("claim", needed, known, f"{claim.id} depends on an ")
    if not ids and not files:
        return everything
    chosen = everything.select(ids or [claim.id for claim in own.claims], with_dependencies=arguments.with_dependencies)
    return Suite(chosen.title, chosen.claims, list(dict.fromkeys([*chosen.assumed, *assumed])))


def _chosen_sizes(arguments: argparse.Namespace, suite: Suite) -> dict[str, int]:
    from reptomo.core import InvalidInputError
    from reptomo.core._checks import as_int
    from reptomo.verify._render import shortlist

    sizes = {
        name: as_int(value, f"--{name}", 1) for name in ("d", "L") if (value := getattr(arguments, name)) is not None
    }
    if sizes and (unfit := [claim.id for claim in suite.claims if not claim.cases(arguments.depth, sizes)]):
        asked = " ".join(f"--{name} {value}" for name, value in sizes.items())
        raise InvalidInputError(f"{asked} fits no case of {shortlist(unfit)}; the paper's claims need L > d")
    for name in sizes:
        if without := [claim.id for claim in suite.claims if name not in claim.size_names]:
            print(f"note: --{name} does not apply to {shortlist(without)}", file=sys.stderr)
    return sizes


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """Let ``kill`` end a run as Ctrl-C does, with a report and no workers left."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
