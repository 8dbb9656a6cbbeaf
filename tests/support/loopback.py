"""Keeps the tests' own process on this machine, whatever address a test makes up."""

import socket
from ipaddress import ip_address


def refuse_other_hosts(event, arguments):
    """An audit hook: a name other than localhost does not resolve, and only loopback answers."""
    if event == "socket.getaddrinfo":
        host = arguments[0].decode() if isinstance(arguments[0], bytes) else arguments[0]
        if host and host != "localhost" and _address(host) is None:
            raise socket.gaierror(socket.EAI_NONAME, f"tests do not look up {host}")
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
        if host != "localhost" and not getattr(_address(host), "is_loopback", False):
            raise ConnectionRefusedError(f"tests do not connect to {host}")


def _address(host):
    try:
        return ip_address(host)
    except ValueError:
        pass
    try:
        return ip_address(socket.inet_aton(host))  # Also reads 127.1 and 0x7f000001.
    except (OSError, ValueError):
        return None
