"""The Spark driver of sparkRunner: runs the jobs that src/runner/driver.ts sends, until its socket closes."""

import json
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

from pyspark import SparkContext

from .frames import Json, frame
from .jobs import Appending, Result, for_every_slot, run_job
from .node import HeadraceError, Program, failure
from .shipping import ship

_POLL_SECONDS = 0.2
_STRAGGLER_SECONDS = 30


class _Driver:
    def __init__(self, context: SparkContext, connection: socket.socket) -> None:
        self._context = context
        self._connection = connection
        self._sending = threading.Lock()
        self._cancels: dict[int, threading.Event] = {}

    def handle(self, message: Json) -> None:
        if message["type"] == "run":
            self._cancels[message["job"]] = threading.Event()
            threading.Thread(target=self._answer, args=[message], daemon=True).start()
        elif cancel := self._cancels.get(message["job"]):
            cancel.set()

    def _send(self, header: Json, body: bytes = b"") -> None:
        with self._sending, suppress(OSError):
            self._connection.sendall(frame(header, body))

    def _answer(self, message: Json) -> None:
        job = message["job"]
        try:
            self._supervise(message)
            outcome: Json = {"slots": self._context.defaultParallelism}
        except HeadraceError as error:
            outcome = {"error": error.data}
        except Exception as error:
            outcome = {"error": failure(f"The Spark driver failed: {error}").data}
        del self._cancels[job]
        self._send({"job": job, "type": "end", **outcome})

    def _supervise(self, message: Json) -> None:
        context, job = self._context, message["job"]
        group = f"headrace-{job}"
        parts = for_every_slot(context, message["parts"][0]) if message.get("everywhere") else message["parts"]
        arrived: list[Result] = []
        early = context.accumulator(arrived, Appending()) if message.get("summarised") else None
        delivered: set[int] = set()

        def run() -> list[Result]:
            context.setJobGroup(group, f"Headrace: {message['request']['op']}", interruptOnCancel=True)
            return run_job(context, Program(**message["program"]), message["request"], parts, early)

        def deliver(place: int, bodies: list[bytes]) -> None:
            if place not in delivered:
                delivered.add(place)
                for body in bodies:
                    self._send({"job": job, "type": "data"}, body)

        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(run)
            while not wait([running], _POLL_SECONDS).done:
                # Again and again, since a job that Spark has not yet heard of cannot be cancelled.
                if self._cancels[job].is_set():
                    context.cancelJobGroup(group)
                while arrived:
                    deliver(*arrived.pop(0))
        if message.get("writes"):
            self._await_stragglers(group)
        for result in running.result():
            deliver(*result)
        arrived.clear()

    def _await_stragglers(self, group: str) -> None:
        """Cancelled and speculative attempts outlive their job, and may still be making files."""
        tracker = self._context.statusTracker()
        jobs = filter(None, map(tracker.getJobInfo, tracker.getJobIdsForGroup(group)))
        stages = [stage for job in jobs for stage in job.stageIds]
        deadline = time.monotonic() + _STRAGGLER_SECONDS
        while time.monotonic() < deadline and any(
            stage and stage.numActiveTasks for stage in map(tracker.getStageInfo, stages)
        ):
            time.sleep(_POLL_SECONDS / 4)


def serve(address: str) -> None:
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(address)
        with SparkContext() as context, suppress(ConnectionError):
            ship(context)
            driver = _Driver(context, connection)
            for line in connection.makefile("rb"):
                driver.handle(json.loads(line))
