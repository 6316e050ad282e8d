"""Ask whether a node or a worker answers. Ray takes minutes to notice that it does not."""

import socket
import threading

SECONDS_TO_ANSWER = 4.0

GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
"""Every gRPC connection opens with these bytes."""


class Pinger:
    """It counts the driver's looks and not seconds, so that a pause of the driver blames nobody."""

    def __init__(self, host: str, port: int, *, looks_between: int, is_reachable: bool) -> None:
        """Silence counts only at an address that is known to be reachable, or has answered once."""
        self._host, self._port, self._looks_between = host, port, looks_between
        self._ping: Ping | None = None
        self.is_reachable = is_reachable
        self.silent_looks = 0

    def look(self) -> None:
        if self.is_reachable:
            self.silent_looks += 1
        if self._ping and not self._ping.is_alive():
            if self._ping.was_answered:
                self.is_reachable, self.silent_looks = True, 0
            self._ping = None
        is_due = self.silent_looks >= self._looks_between or not self.is_reachable
        if is_due and not self._ping:
            self._ping = Ping(self._host, self._port)
            self._ping.start()


class Ping(threading.Thread):
    """A frozen process still accepts connections, so only a reply counts as an answer."""

    def __init__(self, host: str, port: int) -> None:
        super().__init__(daemon=True)
        self._address = host, port
        self.was_answered = False

    def run(self) -> None:
        try:
            with socket.create_connection(self._address, SECONDS_TO_ANSWER) as connection:
                connection.sendall(GREETING)
                connection.recv(1024)
        except ConnectionResetError:
            pass  # A server that expects TLS may answer by hanging up.
        except OSError:
            return
        self.was_answered = True
