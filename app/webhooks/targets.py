"""What webhooks and connections may reach: the public internet, and what the operator allows."""

import asyncio
import socket
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

Address = IPv4Address | IPv6Address
Network = IPv4Network | IPv6Network
Resolver = Callable[[str], Awaitable[Sequence[Address]]]

GLOBAL_UNICAST = IPv6Network("2000::/3")
NAT64 = IPv6Network("64:ff9b::/96")
# Not public, though `is_global` says so in some releases of Python.
SPECIAL_PURPOSE = (
    IPv4Network("192.0.0.0/24"),
    IPv4Network("192.88.99.0/24"),
    IPv6Network("2001::/23"),
    IPv6Network("2002::/16"),
    IPv6Network("3fff::/20"),
)


class RefusedTargetError(Exception):
    def __init__(self, host: str) -> None:
        super().__init__(
            f"{host} is not a public address. The operator can allow it with "
            "FAIRCHAIR_WEBHOOK_ALLOWED_NETWORKS."
        )


async def system_resolver(host: str) -> list[Address]:
    found = await asyncio.get_running_loop().getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return [ip_address(socket_address[0]) for *_, socket_address in found]


@dataclass(frozen=True)
class Guard:
    allowed_networks: Sequence[Network] = ()
    resolve: Resolver = system_resolver

    def permits(self, address: Address) -> bool:
        address = _destination(address)
        return _is_public(address) or any(address in net for net in self.allowed_networks)

    def check_literal(self, host: str) -> None:
        """Refuse early what needs no look-up. Other names are judged when they are resolved."""
        address = _literal("127.0.0.1" if host == "localhost" else host)
        if address is not None and not self.permits(address):
            raise RefusedTargetError(host)

    async def addresses(self, host: str) -> list[Address]:
        """The host's permitted addresses. Connect to these, never to the name."""
        literal = _literal(host)
        found = await self.resolve(host) if literal is None else [literal]
        if permitted := [address for address in found if self.permits(address)]:
            return permitted
        raise RefusedTargetError(host)


def _literal(host: str) -> Address | None:
    try:
        return ip_address(host)
    except ValueError:
        return None


def _destination(address: Address) -> Address:
    """Where packets end up: some IPv6 addresses only wrap an IPv4 one."""
    if isinstance(address, IPv6Address) and (address.ipv4_mapped or address in NAT64):
        return IPv4Address(address.packed[-4:])
    return address


def _is_public(address: Address) -> bool:
    unicast = address in GLOBAL_UNICAST if address.version == 6 else not address.is_multicast
    return unicast and address.is_global and not any(address in net for net in SPECIAL_PURPOSE)
