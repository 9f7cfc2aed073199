import json
from fractions import Fraction

import pytest

from reptomo.cli import main


@pytest.fixture
def run(capsys):
    def run(line):
        assert main(["plan", *line.split()]) == 0
        return capsys.readouterr().out

    return run


def test_json_has_the_choice_at_top_level(run):
    report = json.loads(run("--dim 2 --eps 0.1 --certify --json"))
    assert (report["queries"], report["strategies"]["paper"]["queries"]) == (56, 1000)
    assert report["success_probability"] == pytest.approx(0.68024661, abs=1e-8)
    assert Fraction(report["enclosure"][0]) > Fraction(2, 3)


def test_the_table_lists_every_strategy(run):
    text = run("--dim 4 --eps 1/10")
    assert all(word in text for word in ("4004", "0.676706", "slepian", "No plan from optimal", "Chosen: fixed"))


@pytest.mark.parametrize("line", ["--dim 1 --eps 0.5", "--dim 2 --eps 1.99"])
def test_no_query_is_needed(run, line):
    assert "At most 0 queries" in run(line)


def test_a_budget(run):
    assert 0.099 < json.loads(run("--dim 4 --queries 864 --strategy sine --json"))["eps"] < 0.1


@pytest.mark.parametrize("line", ["--dim 2", "--dim 2 --eps nan", "--dim 2 --eps 1/0", "--dim 2 --eps 1e999999999"])
def test_a_wrong_call_exits_with_2(run, line):
    with pytest.raises(SystemExit, match="2"):
        run(line)
