"""Work in a child process that can be watched, limited and killed.

OR-Tools holds the GIL and has no time limit, so nothing inside the solving process can be relied
on to notice anything. Bytes go in and come out through unnamed files; progress comes by a pipe.
"""

import json
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from selectors import EVENT_READ, DefaultSelector
from subprocess import DEVNULL, PIPE, STDOUT, Popen
from tempfile import TemporaryFile
from typing import IO

import psutil

ProgressCallback = Callable[[str, float], None]

POLL_SECONDS = 0.1
OUTPUT_TAIL_BYTES = 4000
OUT_OF_MEMORY_STATUS = 12

# Waits for its input to close, which even kill -9 of the supervisor does, then ends its group.
GUARD = ("/bin/sh", "-c", "read -r _; kill -s KILL 0")


@dataclass(frozen=True)
class ResourceLimits:
    seconds: float
    memory_bytes: int


class TimeLimitError(Exception):
    pass


class MemoryLimitError(Exception):
    pass


class CrashError(Exception):
    """The child ended without an answer. A negative `status` is the signal that ended it."""

    def __init__(self, status: int, output: str) -> None:
        super().__init__(f"the child ended with status {status}")
        self.status = status
        self.output = output


def supervise(module: str, job: bytes, limits: ResourceLimits, watch: ProgressCallback) -> bytes:
    """Run `module`, which calls `answer`, on `job`, and return what it answered.

    `watch` gets the latest progress several times a second, news or not, and stops the child by
    raising. However this ends, the child and whatever it started are gone.
    """
    with ExitStack() as stack:
        question, reply, output = (stack.enter_context(TemporaryFile()) for _ in range(3))
        question.write(job)
        question.seek(0)
        news_in, news_out = os.pipe()
        news = stack.enter_context(os.fdopen(news_in, "rb", buffering=0))
        with os.fdopen(news_out, "wb"):
            channels = (reply.fileno(), news_out)
            # -P: a folder called "app" in the working directory must not shadow ours.
            command = [sys.executable, "-P", "-m", module, *map(str, channels)]
            child = stack.enter_context(_guarded(command, question, output, channels))

        deadline = time.monotonic() + limits.seconds
        for stage, done in _progress(news):
            if child.poll() is not None:
                break
            if time.monotonic() > deadline:
                raise TimeLimitError
            if _resident_bytes(child.pid) > limits.memory_bytes:
                raise MemoryLimitError
            watch(stage, done)

        if child.wait() == OUT_OF_MEMORY_STATUS:
            raise MemoryLimitError
        if child.returncode:
            raise CrashError(child.returncode, _tail(output))
        reply.seek(0)
        return reply.read()


def answer(work: Callable[[bytes, ProgressCallback], bytes]) -> None:
    """The child's side of `supervise`."""
    reply, news = map(int, sys.argv[1:])
    # A service manager signals every process at once; stopping this one is the supervisor's job.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)

    def report(stage: str, done: float) -> None:
        os.write(news, json.dumps([stage, float(done)]).encode() + b"\n")

    try:
        result = work(sys.stdin.buffer.read(), report)
    except MemoryError:
        os._exit(OUT_OF_MEMORY_STATUS)
    with os.fdopen(reply, "wb") as file:
        file.write(result)
    # Tearing down the interpreter would only keep the user waiting.
    os._exit(0)


@contextmanager
def _guarded(
    command: Sequence[str], stdin: IO[bytes], output: IO[bytes], channels: Sequence[int]
) -> Iterator[Popen[bytes]]:
    with (
        Popen(GUARD, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, process_group=0) as guard,
        Popen(
            command,
            stdin=stdin,
            stdout=output,
            stderr=STDOUT,
            pass_fds=channels,
            process_group=guard.pid,
        ) as child,
    ):
        try:
            yield child
        finally:
            # macOS refuses to signal a group whose members have all died already.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(guard.pid, signal.SIGKILL)


def _progress(news: IO[bytes]) -> Iterator[tuple[str, float]]:
    """The latest report, at least every POLL_SECONDS, until the child closes the pipe."""
    stage, done, unread = "starting", 0.0, b""
    with DefaultSelector() as selector:
        selector.register(news, EVENT_READ)
        while True:
            if selector.select(POLL_SECONDS):
                if not (chunk := news.read(1 << 16)):
                    return
                *lines, unread = (unread + chunk).split(b"\n")
                if lines:
                    stage, done = json.loads(lines[-1])
            yield stage, done


def _resident_bytes(pid: int) -> int:
    try:
        return psutil.Process(pid).memory_info().rss
    except psutil.NoSuchProcess:
        return 0


def _tail(output: IO[bytes]) -> str:
    output.seek(max(0, output.seek(0, os.SEEK_END) - OUTPUT_TAIL_BYTES))
    return output.read().decode(errors="replace")
