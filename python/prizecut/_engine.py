"""Run the engine, as a process of its own."""

import json
import logging
import os
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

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


def run(arguments: list[str], wording: Wording, observe: Callable[[Progress], None]) -> Run:
    """The engine stops when its input stirs or closes, as it does if this process is killed."""
    said, output = Run(), Path(wording.folder, "output")

    def listen() -> None:
        assert process.stderr is not None
        for line in process.stderr:
            _hear(said, line, wording, observe)
        process.wait()

    with output.open("wb") as file:
        process = subprocess.Popen(
            [ENGINE, *arguments], stdin=subprocess.PIPE, stdout=file, stderr=subprocess.PIPE
        )
    with process:
        try:
            listen()
        except KeyboardInterrupt:
            said.interrupted, observe = True, lambda _: None
            _stop(process)
            listen()
        finally:
            process.kill()
            process.wait()
    said.output, said.status = output.read_text("utf-8"), process.returncode
    said.interrupted |= said.status == EXIT_INTERRUPTED
    return said


def _stop(process: "subprocess.Popen[bytes]") -> None:
    assert process.stdin is not None
    try:
        os.write(process.stdin.fileno(), b"\n")
    except BrokenPipeError:
        log.debug("the engine has ended already")


def _hear(said: Run, line: bytes, wording: Wording, observe: Callable[[Progress], None]) -> None:
    try:
        event = dict(json.loads(line))
    except (TypeError, ValueError):  # the words of a crash
        event = {"level": "error", "message": line.decode(errors="replace").rstrip()}
    message = wording.message(event)
    if "seconds" in event:
        observe(Progress(event["seconds"], event.get("objective"), event.get("bound")))
    elif event.get("level") == "error":
        said.errors.append(message)
    elif event.get("level") == "warn":
        said.warnings.append(message)
    elif "reading" in event:
        said.summary, said.reading = message, event["reading"]
    if message and event.get("level") == "info":
        log.info("%s", message)
