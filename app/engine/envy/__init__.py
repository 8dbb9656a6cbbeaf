"""Who envies whom, counted exactly at any size."""

from app.engine.envy.counts import EnvyCounts, count_envy
from app.engine.envy.view import BundleComparison, EnvyView, Rivals

__all__ = ["BundleComparison", "EnvyCounts", "EnvyView", "Rivals", "count_envy"]
