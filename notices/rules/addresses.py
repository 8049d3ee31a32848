"""Which addresses a webhook may reach."""

import socket
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

Address = IPv4Address | IPv6Address
Network = IPv4Network | IPv6Network

# IPv6 addresses that stand for the IPv4 address in their last 32 bits: mapped, and NAT64.
_STAND_INS = (IPv6Network("::ffff:0:0/96"), IPv6Network("64:ff9b::/96"))
_GLOBAL_UNICAST = IPv6Network("2000::/3")
# Python calls these global, or did until lately: protocol assignments, and 6to4, which tunnels to any IPv4 address.
_SPECIAL = (IPv4Network("192.0.0.0/24"), IPv4Network("192.88.99.0/24"), IPv6Network("2002::/16"))


def reachable(address: Address, allowed: Iterable[Network]) -> bool:
    """Whether the address is on the public internet, or in a network that the operator has allowed."""
    if any(address in network for network in _STAND_INS):
        address = IPv4Address(address.packed[-4:])
    if any(address in network for network in allowed):
        return True
    if address.is_multicast or any(address in network for network in _SPECIAL):
        return False
    return address.is_global and (address.version == 4 or address in _GLOBAL_UNICAST)


def spelled_by(host: str) -> Address | None:
    """The address that a host stands for with no look-up, in any spelling: 127.1 and 0x7f000001 are addresses too."""
    if f".{host}".removesuffix(".").endswith(".localhost"):
        return IPv4Address("127.0.0.1")
    try:
        return ip_address(host if ":" in host else socket.inet_aton(host))
    except (OSError, ValueError):
        return None
