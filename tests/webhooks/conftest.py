import asyncio
import socket

import pytest

from tests.webhooks.receiver import receiving


@pytest.fixture
def receiver():
    with receiving() as receiver:
        yield receiver


@pytest.fixture(autouse=True)
def fence(monkeypatch):
    """Even with a broken guard, no name is looked up and no connection leaves 127.0.0.1."""
    look_up = socket.getaddrinfo
    connect = asyncio.SelectorEventLoop.sock_connect

    def fenced_look_up(host, *args, **kwargs):
        assert host in ("127.0.0.1", "localhost"), f"looked up {host}"
        return look_up(host, *args, **kwargs)

    def fenced_connect(loop, sock, address):
        assert address[0] == "127.0.0.1", f"connected to {address}"
        return connect(loop, sock, address)

    monkeypatch.setattr(socket, "getaddrinfo", fenced_look_up)
    monkeypatch.setattr(asyncio.SelectorEventLoop, "sock_connect", fenced_connect)
