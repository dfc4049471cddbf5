"""Solves inside another program."""

import asyncio
import subprocess
import sys
import threading
from pathlib import Path

import prizecut
import psutil
import pytest

SOLVER = Path(sys.executable).with_name("solver")
EASY = [{"id": k, "duration": 5, "deadline": 10, "prize": k} for k in (1, 2, 3)]


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    path = tmp_path_factory.mktemp("hard") / "hard.json"
    subprocess.run([SOLVER, "generate", "-family=dense", "-tasks=300", "-out", path], check=True)
    return path


@pytest.fixture(autouse=True)
def no_engine_is_left():
    yield
    assert "solver" not in [child.name() for child in psutil.Process().children()]


def test_a_job_has_a_plan_before_its_end_and_stops(hard):
    planned = threading.Event()
    job = prizecut.start(hard, on_schedule=lambda _: planned.set())
    planned.wait()
    early = job.best()
    assert early.status == "feasible" and prizecut.verify(hard, early) == early.objective
    with pytest.raises(TimeoutError):
        job.result(timeout=0.01)
    job.stop()
    result = job.result()
    assert job.done() and result is job.best() and result.stopped == "interrupted"
    assert early.objective <= result.objective < result.bound and result.to_html()


def test_a_job_that_is_stopped_at_once_has_a_result(hard):
    with prizecut.start(hard) as job:
        pass
    assert job.result().stopped == "interrupted"


def test_later_edits_do_not_count_and_bad_input_is_raised_by_result():
    tasks = [dict(task) for task in EASY]
    job = prizecut.start(tasks)
    tasks.clear()
    assert [run.id for run in sorted(job.result().schedule, key=lambda run: run.id)] == [2, 3]
    job = prizecut.start([{"duration": "x"}])
    with pytest.raises(prizecut.InputError, match=r"tasks\[0\]"):
        job.result()
    assert job.best() is None


def test_schedules_get_better_and_end_with_the_best(hard):
    for tasks in EASY, hard:
        seen = []
        result = prizecut.solve(tasks, on_schedule=seen.append, time_limit=0.7)
        prizes = [each.objective for each in seen]
        assert prizes == sorted(set(prizes)) and prizes[-1] == result.objective


def test_an_exception_stops_the_solve_and_carries_the_best(hard):
    def refuse(result):
        raise LookupError(result.objective)

    for run in prizecut.solve, lambda *given, **flags: prizecut.start(*given, **flags).result():
        with pytest.raises(LookupError) as caught:
            run(hard, on_schedule=refuse)
        assert caught.value.result.objective >= caught.value.args[0]


def test_a_job_stops_itself(hard):
    made = threading.Event()
    job = prizecut.start(hard, on_schedule=lambda _: made.wait() and job.stop())
    made.set()
    assert job.result().status == "feasible"


def test_jobs_are_awaited_and_cancelled(hard):
    async def serve():
        results = await asyncio.gather(prizecut.start(EASY), prizecut.start(EASY[:2]))
        assert [result.objective for result in results] == [5, 3]
        job = prizecut.start(hard)
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(job, 0.2)
        assert (await job).stopped == "interrupted"
        async with prizecut.start(hard) as job:
            assert not job.done()
        assert job.done()

    asyncio.run(serve())


def test_a_work_limit_repeats_under_load(hard):
    alone = prizecut.solve(hard, work_limit=0.2, threads=1)
    jobs = [prizecut.start(hard, work_limit=0.2, threads=1) for _ in range(4)]
    for result in [job.result() for job in jobs]:
        assert (result.schedule, result.bound) == (alone.schedule, alone.bound)
        assert result.stopped == "work limit"
