"""End a command in an orderly way after Ctrl-C or SIGTERM."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from typer import Exit

from orchestrator.console import notice


@contextmanager
def stopping_cleanly(advice: str) -> Iterator[None]:
    """Treat SIGTERM, which SLURM and Kubernetes send, like Ctrl-C. Only the first one counts."""
    is_terminated = False

    def terminate(*_: object) -> None:
        nonlocal is_terminated
        if not is_terminated:
            is_terminated = True
            raise KeyboardInterrupt

    usual_handler = signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    except KeyboardInterrupt:
        if is_terminated:
            notice(f"Stopped by SIGTERM. {advice}")
            raise Exit(128 + signal.SIGTERM) from None
        notice(f"Interrupted. {advice}")
        raise Exit(128 + signal.SIGINT) from None
    finally:
        if not is_terminated:
            signal.signal(signal.SIGTERM, usual_handler)
