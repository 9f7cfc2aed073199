import json
from pathlib import Path

import pytest


@pytest.fixture
def reference():
    """Load a file of values computed by other packages; each file names its source."""
    return lambda name: json.loads((Path(__file__).parent / "reference" / f"{name}.json").read_text())
