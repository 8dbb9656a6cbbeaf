"""FairChair: optimal, envy-aware reviewer assignment."""

from app import former_names

__version__ = "1.1.0"

former_names.install()
