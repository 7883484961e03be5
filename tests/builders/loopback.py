"""Keep a process to 127.0.0.1. As a script, `loopback.py RECORD MODULE ARGUMENTS...` runs a module so."""

import runpy
import sys
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def loopback_only(record):
    """Any other address is written to `record`, and its use is stopped before it begins."""
    active = True

    def watch(event, arguments):
        if not (active and event.startswith("socket.")):
            return
        if event in ("socket.bind", "socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
            host = arguments[1][0]
        elif event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
            host = arguments[0]
        else:
            return
        if host != "127.0.0.1":
            with Path(record).open("a") as file:
                print(event, repr(host), file=file)
            raise PermissionError(f"{event} with {host!r}")

    sys.addaudithook(watch)
    try:
        yield
    finally:
        active = False


if __name__ == "__main__":
    _, record, *sys.argv = sys.argv
    with loopback_only(record):
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
