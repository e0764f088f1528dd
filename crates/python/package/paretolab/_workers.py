"""The processes in which a study's Python functions run, since a function holds the interpreter's lock.

They are forked, so closures and the functions of a notebook need no pickling.
"""

import json
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

Perform = Callable[[dict[str, Any]], dict[str, Any]]

CAN_FORK = "fork" in multiprocessing.get_all_start_methods()
# How soon Ctrl-C, a dead worker or a dead study is noticed.
POLL_SECONDS = 0.05


def _answer(perform: Perform, request: str) -> str:
    try:
        return json.dumps(perform(json.loads(request)), allow_nan=False)
    except (Exception, SystemExit):  # noqa: BLE001 - Whatever the user's code raises fails that run alone.
        return json.dumps({"error": traceback.format_exc().rstrip().encode(errors="replace").decode()})


def _end_with(study: int) -> None:
    while os.getppid() == study:
        threading.Event().wait(POLL_SECONDS)
    os._exit(1)


def _serve(perform: Perform, connection: Connection, study: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(study,), daemon=True).start()
    while True:
        answer = _answer(perform, connection.recv())
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        connection.send(answer)


class Worker:
    def __init__(self, perform: Perform) -> None:
        self.connection, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.get_context("fork").Process(target=_serve, args=(perform, theirs, os.getpid()))
        self.process.start()
        theirs.close()


class Workers:
    """The study's threads call `begin`, and then `answer` until there is one."""

    def __init__(self, perform: Perform) -> None:
        self._perform = perform
        self._lock = threading.Lock()
        self._all: list[Worker] = []
        self._idle: list[Worker] = []

    def begin(self, request: str) -> Worker | str:
        """Where processes cannot be forked, the runs are made here, one at a time."""
        with self._lock:
            if not CAN_FORK:
                return _answer(self._perform, request)
            if not self._idle:
                self._all.append(Worker(self._perform))
                self._idle.append(self._all[-1])
            worker = self._idle.pop()
        worker.connection.send(request)
        return worker

    def answer(self, worker: Worker | str) -> str | None:
        if isinstance(worker, str):
            return worker
        try:
            if not worker.connection.poll(POLL_SECONDS):
                return None
            answer: str = worker.connection.recv()
        except (EOFError, OSError):
            with self._lock:
                worker.process.kill()
                worker.process.join()
            return json.dumps({"error": f"its process ended with the status {worker.process.exitcode}"})
        self._idle.append(worker)
        return answer

    def close(self) -> None:
        for worker in self._all:
            worker.process.kill()
        for worker in self._all:
            worker.process.join()
            worker.connection.close()
