"""A program written against a release keeps working. Add a file for each; never change one."""

from importlib import import_module
from pathlib import Path

import pytest

from app.former_names import FORMER_NAMES
from tests.released.surface import surface

KEPT_NAMES = {
    "app.api": "create_app",
    "app.cli.main": "main",
    "app.settings": "Settings",
    "app.formats": "KINDS WRITERS Source Writer Written format_for read read_objects write",
    "app.formats.options": "ReadOptions",
    "app.matching.merge": "merge",
    "app.matching.snapshot": "Snapshot",
    "app.matching.options": "RunOptions",
    "app.matching.match": "match",
    "app.engine.problem": "Problem PairValues",
    "app.engine.solution": "Algorithm Method",
    "app.engine.solve": "solve",
    "workers.worker": "work",
}


def test_released_routes_fields_commands_flags_and_settings_are_still_offered():
    releases = list(Path(__file__).parent.glob("*.txt"))
    released = {line for file in releases for line in file.read_text("utf-8").splitlines()}
    assert "command fairchair assign --reviews" in released
    assert sorted(released - surface()) == []


@pytest.mark.parametrize("module", KEPT_NAMES)
def test_the_entry_points_keep_their_import_paths(module):
    assert set(KEPT_NAMES[module].split()) <= vars(import_module(module)).keys()


@pytest.mark.parametrize(("former", "present"), FORMER_NAMES.items())
def test_a_former_name_gives_the_same_object_and_a_warning(former, present):
    old_module, _, old_name = former.partition(":")
    new_module, _, new_name = present.partition(":")
    members = vars(import_module(new_module))
    if not old_name:
        old_name = new_name = [name for name in members if not name.startswith("_")][-1]
    with pytest.warns(DeprecationWarning, match=f"is now {new_module}.{new_name}"):
        assert getattr(import_module(old_module), old_name) is members[new_name]


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from app.matching.ledger import Nothing  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("app.matching.nothing")
