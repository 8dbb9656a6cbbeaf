import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from app.runs.supervisor import (
    CrashError,
    MemoryLimitError,
    ResourceLimits,
    TimeLimitError,
    supervise,
)
from benchmarks.deployment import is_gone, until

PUPPET = "tests.runs.puppet"
ROOMY = ResourceLimits(seconds=60, memory_bytes=1 << 30)


@pytest.fixture(autouse=True)
def leaves_no_process(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    before = set(psutil.Process().children())
    yield
    assert set(psutil.Process().children()) <= before


def ignore(stage, done):
    pass


def test_bytes_larger_than_any_pipe_go_in_and_come_back():
    job = bytes(range(256)) * 40_000
    assert supervise(PUPPET, job, ROOMY, ignore) == job[::-1]


def test_a_flood_of_progress_and_output_arrives_in_order_and_spoils_nothing():
    seen = []
    reply = supervise(PUPPET, b"chatter", ROOMY, lambda *report: seen.append(report))
    shares = [done for stage, done in seen if stage == "chattering"]
    assert reply == b"rettahc"
    assert shares
    assert shares == sorted(shares)


def test_the_watcher_is_called_and_obeyed_while_the_child_holds_the_gil():
    beats = []

    def watch(stage, done):
        if stage.startswith("pid"):
            beats.append(done)
        if len(beats) == 3:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        supervise(PUPPET, b"hold the GIL", ROOMY, watch)


def test_a_child_past_its_time_is_stopped():
    with pytest.raises(TimeLimitError):
        supervise(PUPPET, b"hold the GIL", ResourceLimits(0.3, 1 << 30), ignore)


@pytest.mark.parametrize("job", [b"grow", b"ask for too much"])
def test_a_child_past_its_memory_is_stopped(job):
    with pytest.raises(MemoryLimitError):
        supervise(PUPPET, job, ResourceLimits(60, 100 << 20), ignore)


def test_a_crash_brings_its_traceback():
    with pytest.raises(CrashError) as crash:
        supervise(PUPPET, b"raise", ROOMY, ignore)
    assert crash.value.status == 1
    assert "ValueError: a bug" in crash.value.output


def test_a_killed_child_names_the_signal():
    with pytest.raises(CrashError) as crash:
        supervise(PUPPET, b"die", ROOMY, ignore)
    assert crash.value.status == -signal.SIGKILL


def test_a_child_that_holds_the_gil_dies_with_its_parent():
    script = (
        "from app.runs.supervisor import ResourceLimits, supervise;"
        f"supervise({PUPPET!r}, b'hold the GIL', ResourceLimits(60, 1 << 30), print)"
    )
    with subprocess.Popen([sys.executable, "-uc", script], stdout=subprocess.PIPE) as parent:
        solver = next(int(line.split()[1]) for line in parent.stdout if line.startswith(b"pid"))
        family = psutil.Process(parent.pid).children()
        parent.kill()
    assert solver in [process.pid for process in family]
    until(lambda: all(map(is_gone, family)))
