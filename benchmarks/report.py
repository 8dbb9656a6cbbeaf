"""What the benchmarks share: their data, Markdown tables, and the machine they ran on."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

import click
import psutil

CPU_INFO = Path("/proc/cpuinfo")

data_option = click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    envvar="FAIRCHAIR_TEST_DATA",
    show_envvar=True,
    help="A folder that holds the public data, under preflib/ and expertise/.",
)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Each row appears as soon as it is measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def machine() -> str:
    named = re.search(r"model name\s*: (.+)", CPU_INFO.read_text() if CPU_INFO.exists() else "")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("ortools", "numba", "numpy"))
    return (
        f"{named[1] if named else platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}; "
        f"Python {platform.python_version()}, {libraries}. "
        f"Load average at the start: {psutil.getloadavg()[0]:.1f}."
    )
