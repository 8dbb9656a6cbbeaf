"""Lowers the envy that round robin leaves, by simulated annealing over residual cycles."""

from app.engine.repair.schedule import Allowance, repair

__all__ = ["Allowance", "repair"]
