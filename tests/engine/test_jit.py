import tempfile

import pytest

from app.engine import jit


@pytest.fixture
def home(tmp_path, monkeypatch):
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(jit, "cache_directory", jit.cache_directory.__wrapped__)
    return tmp_path / "home"


def _double(value):
    return 2 * value


def test_only_a_cold_cache_reports_compiling(home):
    reports = []
    with jit.watching_compiler(reports.append):
        assert jit.kernel(_double)(2) == 4
        assert reports == [True, False]
        assert jit.kernel(_double)(3) == 6
    assert reports == [True, False]
    assert list(home.glob(".cache/fairchair/**/*.nbc"))


def test_an_unusable_home_falls_back_to_the_temporary_folder(home):
    home.write_text("not a folder")
    assert jit.cache_directory().parent.parent == home.parent


def test_another_users_folder_is_not_trusted(home, monkeypatch):
    monkeypatch.setattr(jit, "_USER", jit._USER + 1)
    assert jit.cache_directory() is None
    assert jit.kernel(_double)(2) == 4


def test_the_cache_depends_on_the_files_whose_constants_are_compiled_in():
    names = {path.name for path in jit.compiled_sources()}
    assert {"arrays.py", "pairs.py", "problem.py", "jit.py", "turns.py"} <= names
    assert "solve.py" not in names
