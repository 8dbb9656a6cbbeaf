"""The guard's verdicts. Nothing here opens a connection."""

import asyncio
from ipaddress import ip_address, ip_network

import pytest

from app.webhooks.targets import Guard, RefusedTargetError

NOT_PUBLIC_V4 = [
    "0.0.0.0",
    "10.1.2.3",
    "100.64.0.1",
    "127.0.0.1",
    "127.9.9.9",
    "169.254.1.1",
    "172.16.0.1",
    "192.0.0.100",
    "192.0.2.1",
    "192.168.0.1",
    "198.18.0.1",
    "224.0.0.1",
    "240.0.0.1",
    "255.255.255.255",
]
NOT_PUBLIC_V6 = [
    "::",
    "::1",
    "::10.0.0.1",
    "64:ff9b:1::1",
    "2001::1",
    "2001:db8::1",
    "2002:a00:1::",
    "fc00::1",
    "fe80::1%1",
    "fec0::1",
    "ff0e::1",
]


@pytest.mark.parametrize("wrapper", ["", "::ffff:", "64:ff9b::"])
def test_an_ipv4_address_is_judged_alike_in_every_wrapper(wrapper):
    assert [text for text in NOT_PUBLIC_V4 if Guard().permits(ip_address(wrapper + text))] == []
    assert Guard().permits(ip_address(wrapper + "172.32.0.1"))


def test_only_global_unicast_ipv6_is_public():
    assert [text for text in NOT_PUBLIC_V6 if Guard().permits(ip_address(text))] == []
    assert Guard().permits(ip_address("2a00::1"))


def test_the_operator_opens_only_the_networks_named():
    guard = Guard([ip_network("10.1.0.0/16")])
    assert guard.permits(ip_address("10.1.2.3"))
    assert guard.permits(ip_address("::ffff:10.1.2.3"))
    assert not guard.permits(ip_address("10.2.0.1"))
    assert not guard.permits(ip_address("127.0.0.1"))


def test_a_name_keeps_only_its_permitted_addresses():
    async def resolve(host):
        return [ip_address("10.2.0.1"), ip_address("10.1.0.1")]

    guard = Guard([ip_network("10.1.0.0/16")], resolve)
    assert asyncio.run(guard.addresses("hooks.test")) == [ip_address("10.1.0.1")]
    with pytest.raises(RefusedTargetError, match="FAIRCHAIR_WEBHOOK_ALLOWED_NETWORKS"):
        asyncio.run(Guard(resolve=resolve).addresses("hooks.test"))
