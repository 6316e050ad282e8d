"""Ask whether a node's Ray process answers. Ray takes a minute to notice that it does not."""

import socket
import threading

SECONDS_TO_ANSWER = 4.0

GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
"""Every gRPC connection opens with these bytes."""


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
