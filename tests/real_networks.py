"""Real network files and their right answers, read in place from beside the checkout."""

import json
import os
from pathlib import Path

import pytest

FOLDER = Path(
    os.environ.get("LARGESSE_TEST_NETWORKS", Path(__file__).parents[2] / "shared" / "networks")
)
_ANSWERS = FOLDER / "reference.json"
REFERENCE = json.loads(_ANSWERS.read_text()) if _ANSWERS.exists() else {}


def real_file(name):
    path = FOLDER / name
    if not path.exists():
        pytest.skip(f"{name} is not ours to ship; set LARGESSE_TEST_NETWORKS to its folder")
    return path
