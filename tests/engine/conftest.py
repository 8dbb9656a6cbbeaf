import pytest

from app.engine.flow import market


@pytest.fixture(params=["listed", "implicit"])
def default_pairs(request, monkeypatch):
    """Small blocks of default pairs are listed outright, so tiny problems must be made not to."""
    if request.param == "implicit":
        monkeypatch.setattr(market, "THIN_BLOCK", 0)
