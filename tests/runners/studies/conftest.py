import pytest

from hingeline.runners.sweeping import page


@pytest.fixture
def no_drawing(monkeypatch):
    monkeypatch.setattr(page, "write_picture_and_page", lambda *_: None)
