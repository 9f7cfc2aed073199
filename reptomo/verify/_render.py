"""Reports and suites as tables. Authors' words enter only as ``Text``, so markup in them stays text."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Iterable
from typing import Any

from rich.console import Console, Group
from rich.table import Table
from rich.text import Text

from ._claims import Assumption, Suite
from ._results import ClaimResult, Report, Verdict
from ._sizes import summarise

_STYLES = {Verdict.HOLDS: "green", Verdict.REFUTED: "bold red", Verdict.UNDECIDED: "yellow"}


def _text(words: str, style: str = "") -> Text:
    return Text("".join(c if c.isprintable() else repr(c)[1:-1] for c in words), style)


def shortlist(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= 4 else f"{', '.join(names[:3])} and {len(names) - 3} more"


def _table(*headers: str) -> Table:
    table = Table(box=None, header_style="bold underline", pad_edge=False)
    for number, header in enumerate(headers):
        table.add_column(header, no_wrap=number == 0, overflow="fold")
    return table


def _section(title: str, rows: Iterable[tuple[str, str]]) -> list[Any]:
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    table.add_column(overflow="fold")
    for id, words in rows:
        table.add_row(_text(f"  {id}", "bold"), _text(words))
    return [Text(f"\n{title}", "bold"), table] if table.row_count else []


def _assumed(assumed: Iterable[Assumption]) -> list[Any]:
    rows = ((a.id, f"{a.statement} ({a.source})" if a.source else a.statement) for a in assumed)
    return _section("Assumed, not checked", rows)


def render_report(report: Report) -> Group:
    table = _table("claim", "verdict", "evidence", "cases", "variants", "sizes")
    sizes = {result.claim.id: summarise([case.sizes for case in result.cases]) for result in report.claims}
    for result in report.claims:
        refuted = sum(variant.verdict == Verdict.REFUTED for variant in result.false_variants)
        verdict = Text(result.verdict, _STYLES[result.verdict])
        if result.rests_on_failed and result.verdict == Verdict.HOLDS:
            verdict = Text("holds, but rests on a failure", "yellow")
        table.add_row(
            _text(result.claim.id),
            verdict,
            Text(result.evidence or "-"),
            Text(str(len(result.cases)), justify="right"),
            Text(
                f"{refuted}/{len(result.false_variants)}",
                "" if refuted == len(result.false_variants) else "bold red",
            ),
            _text(sizes[result.claim.id]),
        )
    slips = (
        (result.claim.id, f"{variant.variant.name}. Refuted {variant.counterexample}")
        for result in report.claims
        for variant in result.false_variants
        if variant.variant.slip and variant.counterexample
    )
    problems = ((result.claim.id, words) for result in report.claims for words in _problems(result, report))
    return Group(
        table,
        *[Text("* not every combination; --json lists the cases")] * any(row.endswith("*") for row in sizes.values()),
        *_section("Slips in the printed text", slips),
        *_assumed(report.assumed),
        *_section("Problems", problems),
        _summary(report),
    )


def _problems(result: ClaimResult, report: Report) -> Iterable[str]:
    if report.interrupted and (result.reason or "").endswith("interrupted"):
        return
    if result.verdict != Verdict.HOLDS:
        yield f"{result.verdict} {result.counterexample or result.reason}"
    for variant in result.false_variants:
        if variant.verdict == Verdict.HOLDS:
            yield f"the false variant '{variant.variant.name}' survived, so the check may be unable to fail"
        elif variant.verdict == Verdict.UNDECIDED:
            yield f"the false variant '{variant.variant.name}' is undecided {variant.reason}"
    if result.rests_on_failed:
        yield "rests on " + shortlist([f"{id} ({report[id].verdict})" for id in result.rests_on_failed])


def _summary(report: Report) -> Text:
    counts = Counter(result.verdict for result in report.claims)
    variants = [variant.verdict for result in report.claims for variant in result.false_variants]
    others = "".join(f", {counts[verdict]} {verdict}" for verdict in list(Verdict)[1:] if counts[verdict])
    words = (
        f"\n{'Interrupted. ' if report.interrupted else ''}{counts[Verdict.HOLDS]} of {len(report.claims)} claims hold "
        f"at the sizes listed{others}; {variants.count(Verdict.REFUTED)} of {len(variants)} false variants refuted "
        f"({report.seconds:.0f} s)."
    )
    return Text(words, "bold green" if report.ok else "bold red")


def render_suite(suite: Suite) -> Group:
    table = _table("claim", "title", "rests on")
    for claim in suite.claims:
        table.add_row(_text(claim.id), _text(claim.title), _text(", ".join(claim.depends_on)))
    return Group(_text(suite.title, "bold"), table, *_assumed(suite.assumed))


def as_text(renderable: Any) -> str:
    buffer = io.StringIO()
    Console(file=buffer, width=120, force_jupyter=False, color_system=None).print(renderable)
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())
