"""Run the engine, as a process of its own."""

import json
import logging
import os
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from ._messages import Wording
from ._progress import Progress

ENGINE = Path(__file__).parent / "engine" / "solver"
EXIT_INTERRUPTED = 130
log = logging.getLogger("prizecut")


@dataclass
class Run:
    """What the engine said."""

    output: str = ""
    summary: str = ""  # its line on how it read a table
    reading: dict[str, Any] = field(default_factory=dict)  # and the fields of that
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    status: int = 0
    interrupted: bool = False
    raised: Exception | None = None  # by a function of the user's


class Engine:
    """The engine stops when its input stirs or closes, as it does if this process is killed."""

    def __init__(self, arguments: list[str], wording: Wording) -> None:
        self.said, self.stopped = Run(), False
        self._arguments, self._wording = arguments, wording
        self._input: IO[bytes] | None = None  # while the process runs
        self._lock = threading.RLock()

    def run(
        self,
        observe: Callable[[Progress], object] = lambda _: None,
        hear: Callable[[str], object] = lambda _: None,
    ) -> Run:
        """`hear` gets the JSON of each better result. Once it or `observe` raises, all stops."""
        said, output = self.said, Path(self._wording.folder, "output")

        def listen() -> None:
            assert process.stderr is not None
            for line in process.stderr:
                event = self._note(line)
                try:
                    if said.raised or said.interrupted:
                        continue
                    if "seconds" in event:
                        observe(Progress(*map(event.get, ["seconds", "objective", "bound"])))
                    elif "result" in event:
                        hear(event["result"])
                except Exception as error:
                    said.raised = error
                    self.stop()
            process.wait()

        with output.open("wb") as file:
            process = subprocess.Popen(
                [ENGINE, *self._arguments],
                stdin=subprocess.PIPE,
                stdout=file,
                stderr=subprocess.PIPE,
            )
        with process:
            try:
                self._attach(process.stdin)
                listen()
            except KeyboardInterrupt:
                said.interrupted = True
                self.stop()
                listen()
            finally:
                self._attach(None)
                process.kill()
                process.wait()
        said.output, said.status = output.read_text("utf-8"), process.returncode
        said.interrupted |= said.status == EXIT_INTERRUPTED
        return said

    def stop(self) -> None:
        """Ask for the end, from any thread and at any time."""
        with self._lock, suppress(BrokenPipeError):
            self.stopped = True
            if self._input:
                os.write(self._input.fileno(), b"\n")

    def _attach(self, pipe: IO[bytes] | None) -> None:
        with self._lock:
            self._input = pipe
            if self.stopped:
                self.stop()

    def _note(self, line: bytes) -> Any:
        """Keep what a line of the log says, and return its fields."""
        try:
            event = dict(json.loads(line))
        except (TypeError, ValueError):  # the words of a crash
            event = {"level": "error", "message": line.decode(errors="replace").rstrip()}
        message = self._wording.message(event)
        if event.get("level") == "error":
            self.said.errors.append(message)
        elif event.get("level") == "warn":
            self.said.warnings.append(message)
        elif "reading" in event:
            self.said.summary, self.said.reading = message, event["reading"]
        if message and event.get("level") == "info":
            log.info("%s", message)
        return event
