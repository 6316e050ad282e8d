"""A Ray session that the caller opened with `ray.init`."""

import socket
import sys
from ipaddress import ip_address

from orchestrator.errors import InputError


def is_open() -> bool:
    return "ray" in sys.modules and sys.modules["ray"].is_initialized()


def check_address(address: str | None) -> None:
    """A process has one session, so an address that names another cluster cannot be honoured."""
    import ray

    if not address or address == "auto":
        return
    head = ray.get_runtime_context().gcs_address
    if address == "local":
        is_same = sum(node["Alive"] for node in ray.nodes()) == 1 and _is_here(head)
    else:
        is_same_host = _hosts(address) & _hosts(head) or (_is_here(address) and _is_here(head))
        is_same = bool(is_same_host) and address.rpartition(":")[2] == head.rpartition(":")[2]
    if not is_same:
        raise InputError(
            f"the address is {address}, but ray.init has opened a session at {head} already. "
            "Leave out the address to use that session, or call ray.shutdown() first"
        )


def _hosts(address: str) -> set[str]:
    try:
        found = socket.getaddrinfo(address.rpartition(":")[0].strip("[]"), None)
    except (OSError, UnicodeError):
        return set()
    return {str(entry[4][0]) for entry in found}


def _is_here(address: str) -> bool:
    import ray

    here = ray.util.get_node_ip_address()
    return any(host == here or ip_address(host).is_loopback for host in _hosts(address))
