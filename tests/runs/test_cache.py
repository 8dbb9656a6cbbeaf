from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import pytest

from app.cache import Cache


def test_threads_that_miss_together_load_once():
    cache, together, loads = Cache(size=1), Barrier(8), []

    def load():
        loads.append(1)
        Event().wait(0.05)
        return object()

    def ask(_):
        together.wait()
        return cache.get("key", load)

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(ask, range(8)))) == 1
    assert loads == [1]


def test_the_least_recently_used_goes_first():
    cache, loaded = Cache(size=2), []
    for key in "abacab":
        cache.get(key, lambda key=key: loaded.append(key) or key)
    assert loaded == ["a", "b", "c", "b"]


def test_a_load_that_fails_is_tried_again():
    cache = Cache(size=1)
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: 1 / 0)
    assert cache.get("key", lambda: "found") == "found"


def test_a_slow_load_holds_up_no_other_key():
    cache = Cache(size=2)
    assert cache.get("outer", lambda: cache.get("inner", lambda: 1) + 1) == 2
