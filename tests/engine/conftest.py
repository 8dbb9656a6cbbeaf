import pytest

from app.engine.flow import program


@pytest.fixture(params=["listed", "implicit"])
def default_pairs(request, monkeypatch):
    """Small blocks of default pairs are listed outright, so tiny problems must be made not to."""
    if request.param == "implicit":
        monkeypatch.setattr(program, "THIN_BLOCK", 0)
