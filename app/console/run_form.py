"""The options of a run, as templates/parts/run_options.html sends them."""

from typing import Any

from app.console.forms import Fields, text_of, values_for
from app.matching.options import RunOptions


def run_values(form: Fields) -> dict[str, Any]:
    # A re-assignment inherits what is not named, and a field left blank must stay blank.
    blank: dict[str, Any] = {"reviews": None, "load": None, "tracks": [], "weights": {}}
    values = blank | values_for(RunOptions, form)
    values["repair"] = bool(text_of(form, "repair"))
    if percent := values.get("max_welfare_loss"):
        values["max_welfare_loss"] = f"{percent}%"
    role_loads: dict[str, dict[str, str]] = {}
    for name in filter(lambda name: name.startswith("role_loads."), form):
        role, _, end = name.removeprefix("role_loads.").rpartition(".")
        if limit := text_of(form, name):
            role_loads.setdefault(role, {})[end] = limit
    return values | {"role_loads": role_loads}
