"""Detect and check a Ray session that the caller has opened with `ray.init`."""

import socket
import sys
from ipaddress import ip_address

from orchestrator.errors import InputError


def is_open() -> bool:
    """Return whether this process has a Ray session, without importing Ray."""
    return "ray" in sys.modules and sys.modules["ray"].is_initialized()


def check_address(address: str | None) -> None:
    """Refuse an address that is not the open session's, since a process has only one session."""
    import ray

    if not address or address == "auto":
        return
    head_address = ray.get_runtime_context().gcs_address
    if address == "local":
        node_count = sum(node["Alive"] for node in ray.nodes())
        is_same = node_count == 1 and _is_this_machine(head_address)
    else:
        is_same = _is_same_host(address, head_address) and _port(address) == _port(head_address)
    if not is_same:
        raise InputError(
            f"the address is {address}, but ray.init has opened a session at {head_address} "
            "already. Leave out the address to use that session, or call ray.shutdown() first"
        )


def _is_same_host(first_address: str, second_address: str) -> bool:
    if _resolve_ips(first_address) & _resolve_ips(second_address):
        return True
    return _is_this_machine(first_address) and _is_this_machine(second_address)


def _is_this_machine(address: str) -> bool:
    import ray

    node_ip = ray.util.get_node_ip_address()
    return any(ip == node_ip or ip_address(ip).is_loopback for ip in _resolve_ips(address))


def _resolve_ips(address: str) -> set[str]:
    """Return the IP addresses of the host in HOST:PORT, which are none if it is unknown."""
    host, _, _ = address.rpartition(":")
    try:
        entries = socket.getaddrinfo(host.strip("[]"), None)
    except (OSError, UnicodeError):
        return set()
    return {str(socket_address[0]) for *_, socket_address in entries}


def _port(address: str) -> str:
    _, _, port = address.rpartition(":")
    return port
