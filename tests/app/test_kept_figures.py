import sys
from dataclasses import replace

import pytest

from collapse_lab.app.plots import kept_figures
from collapse_lab.app.plots.history import HISTORY


@pytest.fixture
def renderings(tmp_path, monkeypatch):
    """The first folder cannot be made."""
    (tmp_path / "blocked").touch()
    names = []
    monkeypatch.setattr(kept_figures, "_FOLDERS", (tmp_path / "blocked" / "cache", tmp_path / "cache"))
    monkeypatch.setattr(kept_figures, "for_browser", lambda figure: names.append(figure.name) or {"id": "p1"})
    monkeypatch.delitem(sys.modules, "holoviews", raising=False)
    return names


def test_figures_are_rendered_again_only_when_changed_or_damaged(renderings, tmp_path):
    other = replace(HISTORY, name="other")
    for figure in (HISTORY, HISTORY, other, other):
        assert kept_figures.rendered([replace(figure)]) == [{"id": "lab-p1"}]
    file = tmp_path / "cache" / "figures"
    file.write_bytes(file.read_bytes()[:-3])
    assert kept_figures.rendered([other]) == [{"id": "lab-p1"}]
    assert renderings == ["history", "other", "other"]


def test_what_a_users_holoviews_may_have_styled_is_not_kept(renderings, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "holoviews", object())
    kept_figures.rendered([HISTORY])
    assert renderings == ["history"] and not (tmp_path / "cache").exists()
