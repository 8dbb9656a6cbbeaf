"""FairChair: optimal, envy-aware reviewer assignment."""

__version__ = "1.0.0"
