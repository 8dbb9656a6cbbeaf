"""The chair's side: who has bid, and the links for a mail merge."""

import csv
import io

from tests.publishing.helpers import add_pair
from tests.support.clients import C, client_for, every, ok, refused


def links(client, **wanted):
    answer = client.post(f"{C}/bidding/links", json=wanted)
    assert answer.status_code == 200, answer.text
    rows = csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig")))
    return {row["reviewer"]: row for row in rows}


def holder(app, row):
    return client_for(app, row["link"].partition("#key=")[2])


def test_bidding_is_closed_until_opened_and_keeps_what_is_not_named(client, conference):
    assert ok(client.get(f"{C}/bidding"))["open"] is False
    ok(client.put(f"{C}/bidding", json={"open": True, "message": "By Friday"}))
    ok(client.put(f"{C}/bidding", json={"open": False}))
    bidding = ok(client.get(f"{C}/bidding"))
    assert (bidding["open"], bidding["message"]) == (False, "By Friday")


def test_the_chair_sees_who_has_not_bid(client, workshop):
    add_pair(client, "bids", "bo", "2", bid="no")
    add_pair(client, "bids", "cy", "2", bid="no bid")
    silent = every(client, f"{C}/bidding/reviewers", has_bid=False)
    assert [each["reviewer"] for each in silent] == ["ada", "ada2", "cy", "di"]
    [bo] = every(client, f"{C}/bidding/reviewers", has_bid=True)
    assert (bo["reviewer"], bo["bids"], bo["has_link"]) == ("bo", 1, False)


def test_each_link_is_its_reviewers_and_reads_no_run(app, client, workshop):
    rows = links(client)
    assert (rows["bo"]["name"], rows["bo"]["email"]) == ("'=Bo Birch", "bo@example.org")
    assert rows["cy"]["name"] == "Çy Cedar"
    for reviewer, row in rows.items():
        me = ok(holder(app, row).get("/v1/me"))
        assert (me["reviewer"], me["published_only"]) == (reviewer, True)
    assert len(rows) == 5


def test_earlier_links_go_on_working_unless_the_chair_ends_them(app, client, workshop):
    first = links(client)
    assert links(client, only="without-link") == {}
    add_pair(client, "bids", "bo", "2", bid="yes")
    links(client)
    ok(holder(app, first["ada"]).get("/v1/me"))

    reminded = links(client, only="without-bids", revoke_earlier=True)
    assert "bo" not in reminded
    refused(holder(app, first["ada"]).get("/v1/me"), 401)
    ok(holder(app, first["bo"]).get("/v1/me"))
    ok(holder(app, reminded["ada"]).get("/v1/me"))
