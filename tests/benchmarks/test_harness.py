"""The benchmarks' checks must reject wrong results. Nothing here installs a peer or looks at a time."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

from reptomo import estimation, schurweyl

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    import peers
    import scaling
    from harness import agreement, environments, exchange, forms, output
    from harness import ours as our_tasks
    from harness import theirs as their_tasks
    from harness.comparisons import Comparison
    from harness.measure import Meter, Reading, TaskError
    from harness.routines import Routine

X = np.random.default_rng(0).normal(size=(4, 3))


@pytest.mark.parametrize("check", [agreement.equal, agreement.close, agreement.close_up_to_phase])
def test_wrong_results_are_rejected(check):
    check({"a": X, "b": 3}, {"b": 3, "a": X.copy()}, {})
    nudged, lost, huge = X.copy(), X.copy(), X.copy()
    nudged[2, 1], lost[0, 0], huge[0, 0] = X[2, 1] + 1e-7, np.nan, np.inf
    for wrong in (nudged, lost, huge, X[::-1], X[:1], X * [1, 1, -1], 0 * X):
        for sides in ([{"a": X}, {"a": wrong}], [{"a": wrong}, {"a": X}]):
            with pytest.raises(agreement.DisagreementError), np.errstate(invalid="ignore"):
                check(*sides, {})
    for sides in ([{"a": X}, {"a": X, "b": 1}], [{}, {}], [{"a": []}, {"a": []}]):
        with pytest.raises(agreement.DisagreementError):
            check(*sides, {})


def test_only_a_phase_is_forgiven_and_counts_are_exact():
    agreement.close_up_to_phase({"a": 1j * X}, {"a": X}, {})
    for check, ours, theirs in [(agreement.close, 1j * X, X), (agreement.equal, 2**130, 2**130 + 1)]:
        with pytest.raises(agreement.DisagreementError):
            check({"a": ours}, {"a": theirs}, {})


def test_projections_see_the_subspaces_and_not_their_bases():
    split, vectors = schurweyl.schur_transform(3, 2), np.random.default_rng(1).normal(size=(8, 4))

    def form(matrix):
        return forms.projections(((b.label, matrix[split.rows(b.label)]) for b in split.blocks), 2, vectors)

    T = split.matrix.toarray()
    agreement.close(form(T), form(-T[[1, 0, 2, 3, 7, 5, 6, 4]]), {})
    for wrong in (T[[4, 1, 2, 3, 0, 5, 6, 7]], T * [1, -1, 1, 1, 1, 1, 1, 1]):
        with pytest.raises(agreement.DisagreementError):
            agreement.close(form(T), form(wrong), {})


def test_draws_from_a_wrong_law_are_rejected():
    d, L, rng = 8, 128, np.random.default_rng(2)
    probe, grid = estimation.sine_probe(d, L), 2 * np.pi * np.arange(L) / L

    def on_the_circle(levels):
        return estimation.simulate(np.eye(d), estimation.sine_probe(d, levels), 100, rng, coherent=True).phases

    def on_the_grid():
        rows = np.fft.ifft(probe.modes(), axis=0, norm="ortho")
        for left in range(d, 0, -1):
            point = rng.choice(L, p=(abs(rows) ** 2).sum(axis=1) / left)
            rows = rows - np.outer(rows @ rows[point].conj(), rows[point]) / np.vdot(rows[point], rows[point])
            yield grid[point]

    def check(ours, theirs):
        agreement.same_determinantal_law({"phases": ours}, {"phases": theirs}, {"d": d, "L": L})

    ours, theirs = on_the_circle(L), np.array([list(on_the_grid()) for _ in range(100)])
    check(ours, theirs)
    independent = rng.permutation(ours.ravel()).reshape(ours.shape)
    half_a_cell, wider = ours + np.pi / L, on_the_circle(L - 12)
    typical = np.tile(np.sort(ours).mean(axis=0), (100, 1))
    for sides in [
        (independent, theirs),
        (typical, theirs),
        (wider, theirs),
        (half_a_cell, theirs),
        (ours, theirs + grid[1]),
    ]:
        with pytest.raises(agreement.DisagreementError):
            check(*sides)


def test_values_cross_between_interpreters_and_pickles_do_not(tmp_path):
    exchange.save(tmp_path / "a.npz", {"X": X, "count": 2**130})
    agreement.equal(exchange.load(tmp_path / "a.npz"), {"X": X, "count": 2**130}, {})
    exchange.save(tmp_path / "b.npz", {"objects": np.array([{}])})
    with pytest.raises(ValueError, match="pickle"):
        exchange.load(tmp_path / "b.npz")


def test_a_task_runs_in_a_fresh_process_and_its_failure_is_named():
    readings, result = Meter()("ours.weights", {"weight": [1, 0]})
    assert (list(readings), result) == (["first"], {"1,0": 1, "0,1": 1})
    with pytest.raises(TaskError, match="InvalidInputError"):
        Meter()("ours.weights", {"weight": [0, 1]})


@pytest.mark.parametrize(
    ("answer", "target", "status", "code"),
    [(1, "1", "met", 0), (1, "1/2", "missed", 0), (2, "1", "disagree", 1), (None, "1", "failed", 1)],
)
def test_verdicts_and_exit_codes_beside_a_peer(monkeypatch, capsys, answer, target, status, code):
    def meter(self, task, inputs, python=None):
        if (value := 1 if task.startswith("theirs") else inputs["answer"]) is None:
            raise TaskError("broken")
        return {"first": Reading(1, 1, 1)}, {"value": value}

    future = environments.Package("future", "1", python=(99, 0))
    rows = [Comparison("a", "A", environments.EXPM, {"answer": answer}, target), Comparison("b", "B", future, {}, "1")]
    monkeypatch.setattr(Meter, "__call__", meter)
    monkeypatch.setattr(peers, "comparisons", lambda: rows)
    monkeypatch.setattr(environments, "_candidates", lambda offered: [sys.executable])
    assert peers.main(["--json"]) == peers.main([]) == code
    document, _ = json.JSONDecoder().raw_decode(capsys.readouterr().out)
    assert [row["status"] for row in document["rows"]] == [status, "skipped"]
    assert "needs Python 99.0" in document["rows"][1]["reason"]


@pytest.mark.parametrize(
    ("large", "error", "status"),
    [
        (Reading(12, 500, 300), 1e-14, "met"),
        (Reading(50, 500, 300), 0, "missed"),
        (Reading(12, 950, 900), 0, "missed"),
        (Reading(12, 1500, 300), 0, "missed"),
        (Reading(12, 500, 300), 1e-6, "wrong"),
        (Reading(12, 500, 300), np.nan, "wrong"),
    ],
)
def test_verdicts_on_growth(large, error, status):
    runs = iter([({"first": Reading(1, 80, 30)}, {"entries": 1}), ({"first": large}, {"entries": 10, "error": error})])
    record = scaling.measure(Routine("a.b", "n = {}", ((1,), (10,)), megabytes=1000), lambda *_: next(runs))
    assert record["status"] == status
    assert len(scaling.cells(record)) == len(scaling.GROWTH_HEADER)


@pytest.fixture
def page(tmp_path, monkeypatch):
    copy = tmp_path / "page.md"
    copy.write_text(output.DOCS_PAGE.read_text())
    monkeypatch.setattr(output, "DOCS_PAGE", copy)
    return copy


def test_a_table_replaces_its_own_section_of_the_docs(page):
    for name, text in [("peers", "STALE"), ("scaling", "OTHER"), ("peers", "NEW")]:
        output.revise_section(name, lambda _, text=text: text)
    assert [word in page.read_text() for word in ("STALE", "OTHER", "NEW", "## Method")] == [False, True, True, True]


@pytest.mark.parametrize("order", ["12", "21", "121", "212"])
def test_runs_on_one_and_two_threads_keep_each_others_figures(page, monkeypatch, order):
    def meter(self, task, inputs, python=None):
        return {"first": Reading(4 if task.startswith("theirs") else self.threads**3, 1, 1)}, {"value": 1}

    absent = environments.Baseline("other", ("no_such_module",))
    rows = [Comparison("a", "A | <b>", environments.EXPM, {}, "1"), Comparison("b", "B", absent, {}, "1")]
    monkeypatch.setattr(Meter, "__call__", meter)
    monkeypatch.setattr(peers, "comparisons", lambda: rows)
    for threads in order:
        assert peers.main(["--update-docs", "--threads", threads]) == 0
    section = page.read_text().split("<!-- peers -->")[1].split("<!-- end")[0]
    first, second = output.table_rows(section)[-2:]
    assert first[:7] == ["A | <b>", "scipy.linalg.expm", "1 s", "4 s", "1/4", "1", "met"]
    assert first[-1] == "2, **missed**"
    assert second[6] == second[-1] == "**skipped**: install no_such_module beside reptomo"
    assert section.count("--threads 1") == section.count("--threads 2") == 1


@pytest.mark.parametrize(("command", "threads"), [(peers, "3"), (scaling, "2")])
def test_a_run_that_the_docs_have_no_column_for_is_refused(page, command, threads):
    with pytest.raises(SystemExit):
        command.main(["--update-docs", "--threads", threads])


def test_the_fastest_routine_of_a_peer_counts_and_every_one_is_checked():
    def meter(task, inputs, python=None):
        return {"first": Reading(inputs.get("seconds", 1), 1, 1)}, {"value": inputs.get("value", 1)}

    def compare(*routines):
        row = Comparison("a", "A", environments.EXPM, {}, "1", peer_routines=routines)
        return peers.compare(row, meter, lambda peer: sys.executable)[0]

    assert compare({"seconds": 8}, {"seconds": 2}, {"seconds": 4})["ratio"] == 0.5
    assert compare({"seconds": 2}, {"seconds": 8, "value": 2})["status"] == "disagree"


def test_a_release_or_a_program_that_is_missing_is_skipped_with_the_reason(tmp_path, monkeypatch):
    def refuse(peer, *arguments):
        raise environments.UnavailableError(f"{peer} could not be installed")

    monkeypatch.setattr(environments, "_install", refuse)
    with pytest.raises(environments.UnavailableError, match="full history"):
        environments.Release("0000000").interpreter(tmp_path)
    with pytest.raises(environments.UnavailableError, match="not on the PATH, and P could not be installed"):
        environments.Program("P", "no-such-program", "wheel==1").interpreter(tmp_path)


def test_every_row_has_a_task_on_both_sides_and_a_title_of_its_own():
    rows = peers.comparisons()
    tasks = {f"{side.__name__.split('.')[1]}.{name}" for side in (our_tasks, their_tasks) for name in vars(side)}
    assert all({f"ours.{row.name}", row.peer_task or f"theirs.{row.name}"} <= tasks for row in rows)
    assert len({row.title for row in rows}) == len(rows)


@pytest.mark.parametrize(("repeat", "seconds", "needed"), [(1, [0.01], 1), (3, [0.01], 9), (3, [5, 0.01], 3)])
def test_only_a_median_of_short_calls_takes_more_runs(repeat, seconds, needed):
    run = {str(call): {"cpu": time} for call, time in enumerate(seconds)}
    assert Meter(repeat)._runs_needed([run]) == needed
