"""A few large things, kept in memory because they are slow to build and never change."""

import gc
import sys
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from threading import Lock
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Generic, TypeVar

import numpy as np

from app.settings import MIB

Value = TypeVar("Value")

DEFAULT_MAX_BYTES = 256 * MIB

_REMEASURE_SECONDS = 1.0
# Of a collection with more members than this, only so many are measured.
_SAMPLE = 64
_CODE = (type, ModuleType, FunctionType, BuiltinFunctionType)


@dataclass
class _Slot(Generic[Value]):
    loading: Lock = field(default_factory=Lock)
    value: Value | None = None


class Cache(Generic[Value]):
    """Keeps the last used values: at most `size` of them, in at most `max_bytes`.

    The very last one stays however large it is, or each request would build it again. Values may
    grow as they are used, so they are measured again from time to time. Unlike with `lru_cache`,
    threads that miss together load once.
    """

    def __init__(self, size: int, max_bytes: int = DEFAULT_MAX_BYTES) -> None:
        self._size = size
        self._max_bytes = max_bytes
        self._slots: OrderedDict[Hashable, _Slot[Value]] = OrderedDict()
        self._lock = Lock()
        self._measured_at = 0.0

    def get(self, key: Hashable, load: Callable[[], Value]) -> Value:
        with self._lock:
            slot = self._slots.setdefault(key, _Slot())
            self._slots.move_to_end(key)
            if len(self._slots) > self._size:
                self._slots.popitem(last=False)
        with slot.loading:
            if slot.value is None:
                self.trim()  # Make room first, so that the old and the new do not add up.
                slot.value = load()
                self.trim()
            elif time.monotonic() - self._measured_at > _REMEASURE_SECONDS:
                self.trim()
            return slot.value

    def trim(self) -> None:
        """Measure the values now, and drop the least recently used until the rest fit."""
        with self._lock:
            self._measured_at = time.monotonic()
            slots = list(self._slots.items())
        if len(slots) < 2:
            return
        total = bytes_held(slots[-1][1].value)
        for key, slot in reversed(slots[:-1]):
            total += bytes_held(slot.value)
            if total > self._max_bytes:
                with self._lock:
                    self._slots.pop(key, None)


def bytes_held(value: object) -> int:
    """An estimate of the memory that `value` keeps alive, which costs little at any size."""
    total, seen, pending = 0.0, set(), [(value, 1.0)]
    while pending:
        item, weight = pending.pop()
        if id(item) in seen or isinstance(item, _CODE):
            continue
        seen.add(id(item))
        if isinstance(item, np.ndarray):
            if isinstance(item.base, np.ndarray):
                pending.append((item.base, weight))
            else:
                total += weight * item.nbytes
            continue
        total += weight * sys.getsizeof(item)
        members = gc.get_referents(item)
        # An odd step, since a dictionary lists its keys and values in turn.
        sample = members[:: len(members) // _SAMPLE | 1]
        pending.extend((member, weight * len(members) / len(sample)) for member in sample)
    return round(total)
