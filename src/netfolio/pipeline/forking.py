"""A process that imports the libraries once, and forks for each job. Most are shorter than the imports.

A job's own process only hands over its streams and its environment, and waits. If that process is ended, so
is the fork. Only the standard library is imported here, since every job's process imports this file.
"""

import json
import os
import selectors
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

ADDRESS_VARIABLE = "NETFOLIO_FORKS"


def hand_over(name: str) -> int | None:
    """Have a job run, and return its status; or None if no server is there to run it."""
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[ADDRESS_VARIABLE])
            socket.send_fds(connection, [b"j"], [0, 1, 2])
            connection.sendall(json.dumps([name, dict(os.environ)]).encode() + b"\n")
            if not connection.recv(1):
                return None
        except (KeyError, OSError):
            return None
        status = connection.recv(1)
    if not status:
        print(f"error: The job {name} ended without a word. It may have run out of memory.", file=sys.stderr)
    return status[0] if status else 1


def _be_the_job(
    connection: socket.socket, streams: list[int], environment: dict[str, str], run: Callable[[], int]
) -> None:
    def end_with_the_caller() -> None:
        with suppress(OSError):
            connection.recv(1)
        os._exit(1)

    status = 1
    try:
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        for handled in (signal.SIGCHLD, signal.SIGINT):
            signal.signal(handled, signal.SIG_DFL)
        os.environ.update(environment)
        connection.sendall(b"s")
        threading.Thread(target=end_with_the_caller, daemon=True).start()
        status = run()
        sys.stdout.flush()
        sys.stderr.flush()
        connection.sendall(bytes([status]))
    finally:
        os._exit(status)


def serve(listener: socket.socket, prepare: Callable[[str], None], run: Callable[[str], int]) -> None:
    """Until standard input closes, as it does when the run ends. ``prepare`` imports what a job will need."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that the system buries the forks
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    waiting = selectors.PollSelector()
    for source in (listener, sys.stdin):
        waiting.register(source, selectors.EVENT_READ)
    while all(key.fileobj is listener for key, _ in waiting.select()):
        connection, _ = listener.accept()
        with connection, connection.makefile("rb") as reader, suppress(OSError, ValueError):
            _, streams, _, _ = socket.recv_fds(connection, 1, 3)
            try:
                name, environment = json.loads(reader.readline())
                prepare(name)
                if not os.fork():
                    listener.close()
                    _be_the_job(connection, streams, environment, lambda: run(name))  # noqa: B023 (called at once)
            finally:
                for stream in streams:
                    os.close(stream)
