"""Ports on the loopback interface, the only one that the stack listens on."""

import socket

from sheets.faults import Refused

HOST = "127.0.0.1"


def require_free(port: int = 0) -> int:
    """The port if nothing listens on it; for 0, one that the system picks."""
    # Granian binds with SO_REUSEPORT, so left to itself it would share a port with another copy.
    try:
        with socket.socket() as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((HOST, port))
            return int(probe.getsockname()[1])
    except (OSError, OverflowError) as error:
        raise Refused.because(
            "port_unavailable",
            "Port %(port)s is in use or not allowed. Choose another with --port.",
            port=port,
        ) from error
