"""A planning service: clients ask for a plan, look at the best so far, and may settle for it."""

import asyncio
import sys
from itertools import count
from typing import Any

import prizecut


class Planner:
    """A web framework would call these methods from its handlers."""

    def __init__(self) -> None:
        self.jobs: dict[int, prizecut.Job] = {}
        self.tickets = count(1)

    def submit(self, tasks: Any) -> int:
        ticket = next(self.tickets)
        # With one thread and a limit of work, the same request always gets the same plan.
        self.jobs[ticket] = prizecut.start(tasks, threads=1, work_limit=30)
        return ticket

    def peek(self, ticket: int) -> prizecut.Result | None:
        return self.jobs[ticket].best()

    async def collect(self, ticket: int, patience: float) -> prizecut.Result:
        """Wait for the end, or stop the search after some seconds and take its best plan."""
        job = self.jobs.pop(ticket)
        try:
            return await asyncio.wait_for(job, patience)
        except TimeoutError:
            return await job


async def main(paths: list[str]) -> None:
    planner = Planner()
    tickets = [planner.submit(path) for path in paths]
    for result in await asyncio.gather(*(planner.collect(each, patience=2) for each in tickets)):
        print(result.instance, result.status, result.objective)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1:]))
