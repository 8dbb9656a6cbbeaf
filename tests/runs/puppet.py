"""A child for the supervisor's tests, which does what its job says."""

import ctypes
import os
import signal
import time

from app.runs.supervisor import answer


def obey(job, report):
    report(f"pid {os.getpid()}", 0.5)
    match job:
        case b"hold the GIL":
            ctypes.PyDLL(None).sleep(600)
        case b"grow":
            hoard = b"x" * (200 << 20)
            time.sleep(len(hoard))
        case b"ask for too much":
            bytearray(1 << 60)
        case b"raise":
            raise ValueError("a bug")
        case b"die":
            os.kill(os.getpid(), signal.SIGKILL)
        case b"chatter":
            for step in range(20_000):
                report("chattering", step / 20_000)
                os.write(1, b"noise from a library\n")
    return job[::-1]


if __name__ == "__main__":
    answer(obey)
