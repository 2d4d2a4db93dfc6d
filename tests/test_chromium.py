import sys

import pytest

from tests.chromium import OVERRIDE, find_chromium, require_chromium


def test_the_override_wins(monkeypatch):
    monkeypatch.setenv(OVERRIDE, sys.executable)
    assert find_chromium() == require_chromium() == sys.executable


@pytest.mark.parametrize(
    ("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)]
)
def test_a_missing_browser_skips_except_under_ci(monkeypatch, tmp_path, ci, outcome):
    monkeypatch.setenv(OVERRIDE, str(tmp_path / "absent"))
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match=OVERRIDE) as raised:
        require_chromium()
    assert raised.type is outcome
