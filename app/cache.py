"""A few large things, kept in memory because they are slow to build and never change."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from threading import Lock
from typing import Generic, TypeVar

Value = TypeVar("Value")


@dataclass
class _Slot(Generic[Value]):
    loading: Lock = field(default_factory=Lock)
    value: Value | None = None


class Cache(Generic[Value]):
    """Keeps the `size` last used. Unlike `lru_cache`, threads that miss together load once."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._slots: OrderedDict[Hashable, _Slot[Value]] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable, load: Callable[[], Value]) -> Value:
        with self._lock:
            slot = self._slots.setdefault(key, _Slot())
            self._slots.move_to_end(key)
            if len(self._slots) > self._size:
                self._slots.popitem(last=False)
        with slot.loading:
            if slot.value is None:
                slot.value = load()
            return slot.value
