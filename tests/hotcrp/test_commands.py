import stat
import threading

import pytest
from click.testing import CliRunner

from app.cli.main import main
from tests.hotcrp.fake_site import TOKEN, FakeSite, failure

UPLOAD = "paper,action,email,round\n2,primary,ada@example.org,\n"


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FAIRCHAIR_HOTCRP_TOKEN", TOKEN)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    (tmp_path / "upload.csv").write_text(UPLOAD)
    with FakeSite() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def run(*arguments, status=0, **options):
    result = CliRunner().invoke(main, list(map(str, arguments)), **options)
    assert result.exit_code == status, result.output
    assert TOKEN not in result.output
    return result.output


def test_pull_assign_and_push(site, tmp_path):
    run("hotcrp", "pull", site.url)
    files = sorted((tmp_path / "hotcrp").iterdir())
    run("assign", *files, "--reviews", "1", "--format", "hotcrp", "--out", "upload.csv")
    assert "saved 3 changes" in run("hotcrp", "push", site.url, "upload.csv", "--confirm")
    assert site.saved == [
        ("1", "bo@example.org"),
        ("2", "ada@example.org"),
        ("3", "cy@example.org"),
    ]


def test_pull_passes_the_search_on_and_keeps_the_files_private(site, tmp_path):
    run("hotcrp", "pull", f"{site.url}/api/", "--search", "#r2 & ti:owl", "--out", "in/here")
    assert {params["q"] for name, params in site.requests if name != "pc"} == {"#r2 & ti:owl"}
    modes = [stat.S_IMODE(path.stat().st_mode) for path in (tmp_path / "in/here").iterdir()]
    assert modes == [0o600] * 5


def test_the_token_is_asked_for(site, monkeypatch):
    monkeypatch.delenv("FAIRCHAIR_HOTCRP_TOKEN")
    assert "Saved" in run("hotcrp", "pull", site.url, input=f"{TOKEN}\n")


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        ((403, failure("<0>Permission error")), "Permission error"),
        ((200, failure("<0>No such \x1b[2Jaction")), r"No such \x1b[2Jaction"),
        ((200, b"<html>Sign in</html>"), "not one of HotCRP's API"),
        ((500, b""), "not one of HotCRP's API"),
        ((302, b"", [("Location", "/elsewhere")]), "redirects to /elsewhere"),
    ],
)
def test_a_failed_pull_saves_nothing(site, tmp_path, answer, told):
    site.answers["searchaction"] = answer
    assert told in run("hotcrp", "pull", site.url, status=2)
    assert site.requests[-1][0] == "searchaction"
    assert not (tmp_path / "hotcrp").exists()


@pytest.mark.parametrize(("token", "told"), [("old", "refuses the token"), ("é", "not a token")])
def test_a_bad_token(site, token, told):
    assert told in run("hotcrp", "pull", site.url, "--token", token, status=2)


def test_a_site_that_does_not_answer(site):
    site.shutdown()
    site.server_close()
    assert "No answer from" in run("hotcrp", "pull", site.url, status=2)


def test_the_token_travels_unencrypted_only_on_this_machine(site, monkeypatch):
    monkeypatch.setattr("app.hotcrp.client.LOOPBACK_HOSTS", frozenset())
    assert "https://" in run("hotcrp", "pull", site.url, status=2)
    assert site.requests == []


def test_push_is_a_dry_run_until_confirmed(site):
    assert "--confirm" in run("hotcrp", "push", site.url, "upload.csv")
    assert site.saved == []


def test_an_answer_that_is_ok_but_not_valid_stops_the_push(site, tmp_path):
    (tmp_path / "upload.csv").write_text(f"{UPLOAD}1,primary,ada@example.org,\n")
    told = run("hotcrp", "push", site.url, "upload.csv", "--confirm", status=2)
    assert "line 3: ada@example.org is conflicted" in told
    assert [params.get("dry_run") for _, params in site.requests] == ["1"]


def test_an_invalid_assignment_is_not_blamed_on_the_token(site):
    site.answers["assign"] = 403, failure("<0>Review round not found") | {"valid": False}
    assert "refuses the assignment" in run("hotcrp", "push", site.url, "upload.csv", status=2)


def test_a_site_that_ignores_the_dry_run_is_reported(site):
    site.answers["assign"] = 200, {"ok": True, "valid": True}
    assert "may have saved" in run("hotcrp", "push", site.url, "upload.csv", status=2)


def test_only_an_upload_file_is_pushed(site, tmp_path):
    (tmp_path / "bids.csv").write_text("reviewer,paper,bid\nada,1,yes\n")
    assert "--format hotcrp" in run("hotcrp", "push", site.url, "bids.csv", status=2)
    assert site.requests == []
