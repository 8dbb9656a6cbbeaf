"""Every name here resolves to the test's own receiver."""

import asyncio
import socket
import ssl
from ipaddress import ip_address, ip_network

import pytest
import trustme

from app.webhooks.sender import Reply, Sender
from app.webhooks.targets import Guard
from tests.webhooks.receiver import head, receiving

LOOPBACK = [ip_network("127.0.0.1/32")]


class FakeResolver:
    def __init__(self, *addresses):
        self.addresses = [ip_address(text) for text in addresses or ["127.0.0.1"]]
        self.asked = []

    async def __call__(self, host):
        self.asked.append(host)
        return self.addresses


def post(url, guard=None, **options):
    sender = Sender(guard or Guard(LOOPBACK, FakeResolver()), **options)
    return asyncio.run(sender.post(url, {"webhook-id": "msg_1"}, '{"é": 1}'))


def test_it_connects_to_the_address_it_checked_and_names_the_host(receiver):
    resolver = FakeResolver()
    reply = post(f"http://bücher.test:{receiver.port}/a?b=1", Guard(LOOPBACK, resolver))

    assert reply.accepted
    assert resolver.asked == ["xn--bcher-kva.test"]
    [request] = receiver.received
    assert (request.path, request.body.decode()) == ("/a?b=1", '{"é": 1}')
    assert request.headers["host"] == f"xn--bcher-kva.test:{receiver.port}"
    assert request.headers["webhook-id"] == "msg_1"


@pytest.mark.parametrize("address", ["127.0.0.1", "::ffff:127.0.0.1"])
@pytest.mark.parametrize("host", ["hooks.test", "127.0.0.1", "[::ffff:127.0.0.1]", "2130706433"])
def test_loopback_is_refused_unless_allowed(receiver, host, address):
    reply = post(f"http://{host}:{receiver.port}/", Guard(resolve=FakeResolver(address)))

    assert "not a public address" in reply.error
    assert receiver.connections == 0


def test_a_redirect_is_a_failure_and_is_not_followed(receiver):
    receiver.answers = [lambda stream: stream.write(head(307, location=receiver.url))]
    reply = post(receiver.url)

    assert (reply.status_code, reply.accepted) == (307, False)
    assert receiver.connections == 1


def test_a_proxy_in_the_environment_is_ignored(receiver, monkeypatch):
    with receiving() as proxy:
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{proxy.port}")
        assert post(receiver.url).accepted
    assert (proxy.connections, receiver.connections) == (0, 1)


def test_one_deadline_covers_an_answer_that_trickles(receiver):
    def trickle(stream):
        stream.write(b"HTTP/1.0 200 OK\r\nslow: ")
        while not receiver.closing.wait(0.01):
            stream.write(b"z")

    receiver.answers = [trickle]
    assert "in time" in post(receiver.url, timeout=0.3).error


def test_an_endless_body_is_not_read_and_endless_headers_are_cut_off(receiver):
    def endless(start):
        def answer(stream):
            stream.write(start)
            while not receiver.closing.is_set():
                stream.write(b"z" * 65536)

        return answer

    receiver.answers = [endless(head(200)), endless(b"HTTP/1.0 200 OK\r\nlong: ")]
    assert post(receiver.url) == Reply(200)
    assert "not HTTP" in post(receiver.url).error


def test_the_next_address_is_tried_when_one_is_down(receiver, monkeypatch):
    connect = asyncio.SelectorEventLoop.sock_connect

    def down_once(*args):
        monkeypatch.setattr(asyncio.SelectorEventLoop, "sock_connect", connect)
        raise ConnectionRefusedError

    monkeypatch.setattr(asyncio.SelectorEventLoop, "sock_connect", down_once)
    guard = Guard(LOOPBACK, FakeResolver("127.0.0.1", "127.0.0.1"))
    assert post(f"http://hooks.test:{receiver.port}/", guard).accepted


def test_an_unknown_name_is_reported(receiver):
    async def unknown(host):
        raise socket.gaierror

    assert "not found" in post(f"http://hooks.test:{receiver.port}/", Guard((), unknown)).error


def test_the_certificate_must_be_for_the_name():
    authority = trustme.CA()
    server, client = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.create_default_context()
    authority.issue_cert("hooks.test").configure_cert(server)
    authority.configure_trust(client)

    with receiving(server) as receiver:
        assert post(f"https://hooks.test:{receiver.port}/", tls=client).accepted
        assert "certificate" in post(f"https://other.test:{receiver.port}/", tls=client).error
        assert "certificate" in post(f"https://hooks.test:{receiver.port}/").error
    assert len(receiver.received) == 1
