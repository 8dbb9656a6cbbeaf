import socket
from asyncio import SelectorEventLoop

import pytest

from tests.webhooks.receiver import receiving


@pytest.fixture
def receiver():
    with receiving() as receiver:
        yield receiver


@pytest.fixture(autouse=True)
def fence(monkeypatch):
    """Even with a broken guard, the sender asks no name server and reaches only 127.0.0.1."""
    connect = SelectorEventLoop.sock_connect

    async def everything_is_loopback(loop, host, port, **options):
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", ("127.0.0.1", port))]

    def fenced_connect(loop, sock, address):
        assert address[0] == "127.0.0.1", f"connected to {address}"
        return connect(loop, sock, address)

    monkeypatch.setattr(SelectorEventLoop, "getaddrinfo", everything_is_loopback)
    monkeypatch.setattr(SelectorEventLoop, "sock_connect", fenced_connect)
