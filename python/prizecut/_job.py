"""A solve that can be watched and stopped."""

import asyncio
import json
import threading
from collections.abc import Callable, Generator
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import fields, replace
from datetime import timedelta
from typing import Any, Self

from ._call import Call, judge
from ._errors import Interrupted
from ._flags import SolveFlags
from ._progress import Observer, observer
from ._restore import Origin
from ._result import Result, Stats

Listener = Callable[[Result], object]


class Search:
    """It runs on whichever thread calls `run`. Any other may call `best` and `engine.stop`."""

    def __init__(
        self,
        tasks: Any,
        name: str,
        flags: SolveFlags,
        progress: bool | Observer | None,
        listener: Listener | None,
        follow: bool,
    ) -> None:
        self._call, self._name = Call(tasks, name, flags), name
        self._bar, self._listener = observer(progress, _seconds(flags)), listener
        self._page = self._call.folder / "page.html"
        words = ["-json", f"-out={self._page}", *self._call.calendar(tasks, name)]
        self.engine = self._call.engine(words + ["-log-schedules"] * follow, [])
        self.said = self.engine.said
        self._origin: Origin | None = None
        self._text = ""  # of the best result
        self._best: tuple[str, Result] | None = None  # made from a text, once it was asked for

    def run(self) -> None:
        with self._call, self._bar as observe:
            self.engine.run(observe, self._hear)
            if self.said.output:
                page = self._page.read_text("utf-8") if self._page.exists() else ""
                self._best = self.said.output, Result(self.said.output, page, self._known())
                self._text = self.said.output
        if self.said.raised:
            with suppress(AttributeError):  # a frozen exception
                setattr(self.said.raised, "result", self.best())  # noqa: B010
            raise self.said.raised

    def _hear(self, text: str) -> None:
        self._text = text
        if self._listener and (best := self.best()):
            self._listener(best)

    def _known(self) -> Origin:
        self._origin = self._origin or self._call.input.origin(self.said.summary, self.said.reading)
        return self._origin

    def best(self) -> Result | None:
        text, made = self._text, self._best
        if text and (made is None or made[0] is not text):
            made = text, Result(text, "", self._known())
            self._best = self._best if self.said.output else made
        return made and made[1]

    def outcome(self) -> Result:
        """Return the result, which is unknown if the solve was stopped before it began."""
        nothing = dict.fromkeys(["objective", "bound", "gap"])
        stats = {each.name: 0 for each in fields(Stats)} | {"model": ""}
        unknown = {"instance": self._name, "status": "unknown", "stopped": "interrupted"}
        text = json.dumps(unknown | nothing | {"schedule": [], "stats": stats})
        return self.best() or Result(text, "", self._known())


class Job:
    """A solve in the background. It can be awaited, and leaving its `with` stops it."""

    def __init__(self, search: Search) -> None:
        self._search, self._ended = search, Future[None]()
        self._ended.set_running_or_notify_cancel()
        self._thread = threading.Thread(target=self._run, name="prizecut", daemon=True)
        self._thread.start()

    def _run(self) -> None:
        try:
            self._search.run()
        except BaseException as error:
            self._ended.set_exception(error)
        else:
            self._ended.set_result(None)

    def best(self) -> Result | None:
        """Return the best result so far, or None if there is no schedule yet."""
        best = self._search.best()
        return best if best and best.objective is not None else None

    def done(self) -> bool:
        return self._ended.done()

    def stop(self) -> None:
        """End the search, and wait until its process is gone. `result` then has the best plan."""
        self._search.engine.stop()
        if threading.current_thread() is not self._thread:
            wait([self._ended])

    def result(self, timeout: float | None = None) -> Result:
        """Wait for the end. After `timeout` seconds it raises TimeoutError, and the job goes on."""
        try:
            if wait([self._ended], timeout).not_done:
                raise TimeoutError(f"the job is still running after {timeout} s")
        except KeyboardInterrupt:
            self.stop()
            raise Interrupted(self.best()) from None
        self._ended.result()
        said = self._search.said
        unfinished = said.interrupted and (self._search.engine.stopped or said.output)
        judge(
            replace(said, interrupted=False, status=0) if unfinished else said, self._search.best()
        )
        said.warnings = []  # each is given once
        return self._search.outcome()

    def __await__(self) -> Generator[Any, None, Result]:
        """Cancelling the wait stops the job."""
        try:
            yield from self._wait().__await__()
        except asyncio.CancelledError:
            self._search.engine.stop()
            raise
        return self.result()

    async def _wait(self) -> None:
        ended = asyncio.wrap_future(self._ended)
        ended.add_done_callback(lambda own: own.exception())  # which `result` raises
        await asyncio.wait([ended])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self._search.engine.stop()
        await self._wait()


def _seconds(flags: SolveFlags) -> float | None:
    """Return the time limit, where the bar can know it."""
    limit = flags.get("time_limit")
    if isinstance(limit, timedelta):
        return limit.total_seconds()
    with suppress(ValueError):
        return float(str(limit).removesuffix("s"))
    return None
