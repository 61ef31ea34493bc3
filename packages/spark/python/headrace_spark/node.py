"""Makes requests of src/child/main.ts, in a Node process on this machine."""

import json
import os
import re
import shutil
import socket
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from .frames import Json, read_frame

_OLDEST_NODE = (20, 19)
_STDERR = 2


class HeadraceError(Exception):
    """`data` is the error as Node gave it, with its stable `code`."""

    def __init__(self, data: Json) -> None:
        super().__init__(data)
        self.data = data

    def __str__(self) -> str:
        return str(self.data["message"])


def failure(message: str) -> HeadraceError:
    return HeadraceError({"name": "HeadraceError", "code": "WORKER_FAILED", "message": message})


@dataclass(frozen=True)
class Program:
    #: Where Node may be, best first.
    commands: Sequence[str]
    script: str
    #: A process serves one owner, so that a later one never meets its modules or its environment.
    owner: str


@cache
def find_node(*commands: str) -> str:
    host = socket.gethostname()
    node = next(filter(None, map(shutil.which, commands)), None)
    if node is None:
        raise failure(
            f"Node was not found on {host}, as {' or '.join(commands)}. "
            'Install it on every machine, or say where it is with the option "node".'
        )
    version = subprocess.run([node, "--version"], capture_output=True, text=True, check=False).stdout.strip()
    if tuple(map(int, re.findall(r"\d+", version))) < _OLDEST_NODE:
        raise failure(f"{node} on {host} gives its version as {version!r}. Headrace needs Node 20.19 or later.")
    return node


class _Child:
    def __init__(self, program: Program, directory: str | None = None) -> None:
        node = find_node(*program.commands)
        if not os.path.isfile(program.script):
            raise failure(
                f"Headrace was not found on {socket.gethostname()}: there is no {program.script}. "
                "Install the project at the same path on every executor."
            )
        self.program = program
        reading, writing = os.pipe()
        self._answers = os.fdopen(reading, "rb")
        try:
            self._process = subprocess.Popen(
                [node, program.script, str(writing)],
                stdin=subprocess.PIPE,
                stdout=_STDERR,
                pass_fds=[writing],
                cwd=directory,
            )
        finally:
            os.close(writing)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, request: Json) -> Iterator[bytes]:
        assert self._process.stdin
        try:
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()
            while True:
                header, body = read_frame(self._answers)
                if header["type"] == "end":
                    break
                yield body
        except (EOFError, BrokenPipeError):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(5)
            self.close()
            code = self._process.returncode
            raise failure(
                f"Node stopped on {socket.gethostname()} before it had finished "
                f"({f'signal {-code}' if code < 0 else f'exit code {code}'}). "
                "Its output is in that machine's Spark log. If it ran out of memory, raise the memory overhead."
            ) from None
        if "error" in header:
            raise HeadraceError(header["error"])

    def close(self) -> None:
        assert self._process.stdin
        self._process.kill()
        self._process.wait()
        self._answers.close()
        with suppress(BrokenPipeError):
            self._process.stdin.close()


# Spark keeps its Python workers between tasks. Each keeps its Node process too, whose code is compiled by then.
_idle: list[_Child] = []


def stream(program: Program, request: Json) -> Iterator[bytes]:
    """The bodies of an answer. It raises if they stop short, and ends the process if they are abandoned."""
    child = _idle.pop() if _idle else None
    if child and not (child.program == program and child.is_alive()):
        child.close()
        child = None
    child = child or _Child(program)
    try:
        yield from child.ask(request)
    except BaseException:
        child.close()
        raise
    _idle.append(child)


def call(program: Program, request: Json, directory: str) -> Any:
    """The JSON that a new process answers with."""
    child = _Child(program, directory)
    try:
        return json.loads(b"".join(child.ask(request)))
    finally:
        child.close()
