from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.clients import C, every, ok, refused

pytestmark = pytest.mark.usefixtures("conference")

FILES = {
    "bids.csv": "reviewer,paper,bid\nada,2,yes\nbob,1,maybe\nbob,2,conflict\n",
    "papers.csv": "paper,title\n1,One\n2,Two\n",
    "reviewers.csv": "reviewer,name\nbob,Bob\nada,Ada\n",
}


def upload(client, files, **options):
    parts = [("files", (name, content)) for name, content in files.items()]
    return client.post(f"{C}/imports", files=parts, params=options)


def counts(client):
    return {kind: count for kind, count in ok(client.get(C))["counts"].items() if count}


def test_several_files_are_one_import_and_a_second_changes_nothing(client):
    report = ok(upload(client, FILES))
    assert {file["name"] for file in report["files"]} == FILES.keys()
    assert counts(client) == {"papers": 2, "reviewers": 2, "bids": 2, "conflicts": 1}
    assert [each["name"] for each in every(client, f"{C}/reviewers")] == ["Bob", "Ada"]

    assert ok(upload(client, FILES))["changed"] is False
    assert ok(client.get(C))["revision"] == 1


def test_a_dry_run_reports_what_the_import_then_does(client):
    preview = ok(upload(client, FILES, dry_run=True))
    assert counts(client) == {}
    assert ok(upload(client, FILES)) == preview


def test_an_option_in_the_wrong_place_is_not_ignored(client):
    parts = {"files": ("bids.csv", FILES["bids.csv"])}
    response = client.post(f"{C}/imports", files=parts, data={"dry_run": "true"})
    assert "?dry_run=" in refused(response, 422)["detail"]
    refused(upload(client, FILES, dryrun=True), 422)
    assert counts(client) == {}


def test_replace_removes_what_the_new_export_lacks(client, client_as):
    ok(upload(client, FILES))
    bob = client_as("reviewer", reviewer="bob")
    newer = {"r.csv": "reviewer,name\nada,Ada\n", "b.csv": "reviewer,paper,bid\nada,1,no\n"}

    report = ok(upload(client, newer, replace=True))

    assert (report["reviewers"]["removed"], report["bids"]["removed"]) == (1, 2)
    assert counts(client) == {"papers": 2, "reviewers": 1, "bids": 1}
    assert every(client, f"{C}/bids") == [{"reviewer": "ada", "paper": "1", "bid": "no"}]
    refused(bob.get("/v1/me"), 401)


def test_an_error_names_its_place_and_stores_nothing(client):
    broken = FILES | {"bids.csv": FILES["bids.csv"] + "ada,3,yes\n"}
    [fault] = refused(upload(client, broken), 422)["faults"]
    assert (fault["file"], fault["row"], fault["column"]) == ("bids.csv", 5, "paper")
    assert fault["remedy"]
    assert counts(client) == {}


def test_read_options_reach_the_reader(client):
    sheet = {"gebote.csv": "Wer;Was;Gebot\nJürgen;1;yes\n".encode("mac-roman")}
    columns = ["reviewer=Wer", "paper=Was", "bid=Gebot"]
    ok(upload(client, sheet, column=columns, encoding="mac-roman"))
    assert every(client, f"{C}/bids") == [{"reviewer": "Jürgen", "paper": "1", "bid": "yes"}]


@pytest.mark.parametrize(
    "request_",
    [
        {},
        {"json": []},
        {"data": {"files": "text"}},
        {"files": {"file": ("bids.csv", FILES["bids.csv"])}},
        {"files": {"files": ("empty.csv", b"")}},
        {"content": b"junk", "headers": {"Content-Type": "multipart/form-data; boundary=x"}},
    ],
)
def test_a_request_without_a_usable_file(client, request_):
    assert client.post(f"{C}/imports", **request_).status_code in (400, 422)


def test_imports_at_the_same_time_take_turns(client):
    def bid_on_everything(reviewer):
        rows = "".join(f"r{reviewer},p{paper},yes\n" for paper in range(50))
        return ok(upload(client, {"bids.csv": f"reviewer,paper,bid\n{rows}"}))["papers"]["added"]

    with client, ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(bid_on_everything, range(6))) == [0, 0, 0, 0, 0, 50]
    assert counts(client) == {"papers": 50, "reviewers": 6, "bids": 300}


def test_real_bids(client, public_data):
    path = public_data / "preflib" / "00039-00000003.cat"
    ok(upload(client, {path.name: path.read_bytes()}))
    assert counts(client).items() >= {"papers": 176, "reviewers": 146}.items()
    assert ok(upload(client, {path.name: path.read_bytes()}))["changed"] is False
