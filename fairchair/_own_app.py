"""Stops the import if `app` is somebody else's module. Finding that out does not run it."""

from importlib.util import find_spec
from pathlib import Path

_ours = Path(__file__).resolve().parent.parent / "app" / "__init__.py"
try:
    _spec = find_spec("app")
    _found = _spec and _spec.origin
except ValueError:  # It is imported already, and does not say from where.
    _found = None

if not _found or Path(_found).resolve() != _ours:
    raise ImportError(
        f'FairChair keeps its code in a package named "app", which {_found or "another module"} '
        "hides. Rename that, or start Python from a folder where it is not on the path."
    )
