import shutil

import pytest

from app.api import configure
from app.settings import Settings
from tests.screening.worlds import build
from tests.support.clients import ADMIN_KEY, client_for


def _open(app, folder):
    configure(app, Settings(data_dir=folder, admin_key=ADMIN_KEY))


@pytest.fixture(scope="session")
def _worlds(_application, sqlite_template, tmp_path_factory):
    built = []
    for reviewers in (("ada", "bo", "cy"), ("ed", "cy", "bo")):
        folder = tmp_path_factory.mktemp("world")
        shutil.copy(sqlite_template, folder)
        _open(_application, folder)
        built.append((folder, build(client_for(_application, ADMIN_KEY), *reviewers)))
        _application.state.context.database.close()
    return built


@pytest.fixture
def in_both(_application, _worlds, tmp_path):
    """`in_both(ask)` calls `ask(app, keys)` on a copy of each world, and lists the answers."""

    def in_both(ask):
        answers = []
        for folder, keys in _worlds:
            _open(_application, shutil.copytree(folder, tmp_path / folder.name, dirs_exist_ok=True))
            try:
                answers.append(ask(_application, keys))
            finally:
                _application.state.context.database.close()
        return answers

    return in_both
