"""Ask whether a node or a worker answers. Ray takes minutes to notice that it does not."""

import socket
import threading

PING_TIMEOUT_SECONDS = 4.0

GRPC_GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
"""Every gRPC connection opens with these bytes."""


class Pinger:
    """A pinger pings one server in the background, and counts how long that has been silent.

    The count is of health checks and not of seconds, so that a pause of the driver blames nobody.
    """

    def __init__(
        self, host: str, port: int, *, checks_before_ping: int, is_reachable: bool
    ) -> None:
        self._host = host
        self._port = port
        self._checks_before_ping = checks_before_ping
        self._pending_ping: _Ping | None = None
        self.silent_checks = 0
        self.is_reachable = is_reachable
        """Silence counts only at an address that is known to be reachable, or has answered once."""

    def check(self) -> None:
        """Count one health check, take the answer to the last ping, and send another if due."""
        if self.is_reachable:
            self.silent_checks += 1
        if self._pending_ping and not self._pending_ping.is_alive():
            if self._pending_ping.was_answered:
                self.is_reachable = True
                self.silent_checks = 0
            self._pending_ping = None
        is_due = self.silent_checks >= self._checks_before_ping or not self.is_reachable
        if is_due and not self._pending_ping:
            self._pending_ping = _Ping(self._host, self._port)
            self._pending_ping.start()


class _Ping(threading.Thread):
    """One ping. A frozen process still accepts connections, so only a reply counts as an answer."""

    def __init__(self, host: str, port: int) -> None:
        super().__init__(daemon=True)
        self._address = (host, port)
        self.was_answered = False

    def run(self) -> None:
        try:
            with socket.create_connection(self._address, PING_TIMEOUT_SECONDS) as connection:
                connection.sendall(GRPC_GREETING)
                connection.recv(1024)
        except ConnectionResetError:
            pass  # A server that expects TLS may answer by hanging up.
        except OSError:
            return
        self.was_answered = True
