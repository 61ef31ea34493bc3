"""Runs a command on a terminal, types the keys at its first question, and prints its status and what it showed."""

import json
import os
import pty
import sys

QUESTION = b"[y/N]"


def main(keys: str, command: list[str]) -> None:
    child, terminal = pty.fork()
    if child == 0:
        os.execv(command[0], command)
    shown = b""
    while chunk := read(terminal):
        if QUESTION not in shown and QUESTION in shown + chunk:
            os.write(terminal, keys.encode())
        shown += chunk
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    print(json.dumps({"status": status, "shown": shown.decode()}))


def read(terminal: int) -> bytes:
    """Linux ends a terminal with an error, where other systems give no bytes."""
    try:
        return os.read(terminal, 4096)
    except OSError:
        return b""


main(sys.argv[1], sys.argv[2:])
