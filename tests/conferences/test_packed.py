"""Packed scores must be told from rows by nothing but speed."""

import random

import pytest
from sqlalchemy import func, select

from app.conferences import packed_store, pair_store
from app.conferences.tables import PackedPairs, StoredPair
from tests.support.clients import C, every, ok


@pytest.mark.parametrize("seed", range(2))
def test_packed_scores_behave_like_a_dictionary(client, conference, database, monkeypatch, seed):
    monkeypatch.setattr(pair_store, "MIN_PACKED", 12)
    monkeypatch.setattr(packed_store, "_REVIEWERS_AT_ONCE", 2)
    rng, people, papers = random.Random(seed), list("abcdef"), list("123456")
    ok(client.post(f"{C}/reviewers", json=[{"reviewer": id_} for id_ in people]))
    ok(client.post(f"{C}/papers", json=[{"paper": id_} for id_ in papers]))
    expected = {}

    def add(signal, count):
        cells = rng.sample([(r, p) for r in people for p in papers], count)
        scores = {(signal, *cell): rng.random() for cell in cells}
        rows = [
            {"signal": s, "reviewer": r, "paper": p, "score": x} for (s, r, p), x in scores.items()
        ]
        ok(client.post(f"{C}/scores", json=rows))
        expected.update(scores)

    def remove(address, at, id_):
        ok(client.delete(f"{C}/{address}"))
        for key in [key for key in expected if key[at] == id_]:
            del expected[key]

    def check(**only):
        rows = every(client, f"{C}/scores", limit=7, **only)
        places = {"reviewer": 1, "paper": 2}
        assert [((r["signal"], r["reviewer"], r["paper"]), r["score"]) for r in rows] == sorted(
            item
            for item in expected.items()
            if all(item[0][places[name]] == id_ for name, id_ in only.items())
        )

    add("big", 8)
    add("few", 3)
    add("big", 15)
    add("many", 30)
    add("many", 5)
    with database.read() as session:
        assert session.scalar(select(func.count()).select_from(StoredPair)) == 3
    for only in ({}, {"reviewer": "b"}, {"paper": "2"}, {"reviewer": "c", "paper": "3"}):
        check(**only)
    remove("scores?reviewer=a", 1, "a")
    remove("papers/2", 2, "2")
    remove("reviewers/d", 1, "d")
    remove("scores?signal=big", 0, "big")
    check()
    assert ok(client.get(C))["counts"]["scores"] == len(expected)
    ok(client.delete(C))
    with database.read() as session:
        assert session.scalar(select(func.count()).select_from(PackedPairs)) == 0
