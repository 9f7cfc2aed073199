"""The checks bite: each fault listed beside this file, planted in a copy of the library, refutes a claim."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import reptomo

FAULTS = [
    fault
    for path in sorted(Path(__file__).parent.glob("*.toml"))
    for fault in tomllib.loads(path.read_text(encoding="utf-8"))["fault"]
]


def verdict_in_copy(folder, claim, arguments):
    command = [sys.executable, "-m", "reptomo", "verify", claim, *arguments, "--json", "--jobs", "1"]
    environment = {**os.environ, "PYTHONPATH": str(folder)}
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode in (0, 1), run.stderr
    (result,) = json.loads(run.stdout)["claims"]
    return run.returncode, result["verdict"], result["reason"]


@pytest.fixture
def library(tmp_path):
    shutil.copytree(Path(reptomo.__file__).parent, tmp_path / "reptomo")
    return tmp_path


def test_an_untouched_copy_passes(library):
    assert verdict_in_copy(library, "corollary-2.3", ["--d", "3"]) == (0, "holds", None)


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault["name"])
def test_fault_refutes_a_claim(fault, library):
    file = library / fault["file"]
    source = file.read_text(encoding="utf-8")
    assert source.count(fault["old"]) == 1, "the library has changed: point this fault at the new line"
    file.write_text(source.replace(fault["old"], fault["new"]), encoding="utf-8")
    assert verdict_in_copy(library, fault["claim"], fault.get("arguments", [])) == (1, "refuted", None)
