import html
import json
import os
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pandas as pd
import prizecut
import psutil
import pytest
from nbclient import NotebookClient

SOLVER = Path(sys.executable).with_name("solver")


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    path = tmp_path_factory.mktemp("hard") / "hard.json"
    subprocess.run([SOLVER, "generate", "-family=dense", "-tasks=300", "-out", path], check=True)
    return path


def test_the_network_runs_from_the_wheel(root, tmp_path, monkeypatch):
    monkeypatch.setenv("PRIZECUT_CACHE", str(tmp_path))
    result = prizecut.solve(root / "examples/frame.json", method="benders")
    assert result.objective == 711 and result.stats.inferences > 0
    assert not list(tmp_path.iterdir()) and "torch" not in sys.modules


@pytest.mark.parametrize(
    ("tasks", "flags", "words"),
    [
        ([{"duration": 1}, {"duration": "x"}], {}, r'^tasks\[1\]: duration "x"'),
        (pd.DataFrame({"id": [1, 2], "duration": [1, "x"]}, [7, 9]), {}, r"^tasks.loc\[9\]: dur"),
        ([{"id": 1, "duration": 1, "required": k} for k in (0, 1)], {}, r"^tasks\[1\]: required"),
        ([{"duration": 1, "release": "03/04/2027"}], {}, 'date_order="dmy" or date_order="mdy"'),
        ([{"duration": 1}], {"links": [{"from": 1, "to": "-now"}]}, r'^links\[0\]: .*"-now"'),
        ([{"duration": 1}], {"setups": [{"from": 1, "to": 2, "setup": 1}]}, r"^setups\[0\]: tasks"),
        ({"tasks": [{"durtion": 1}]}, {}, 'did you mean "duration"'),
        ("absent.csv", {}, "absent.csv: no such file"),
        ([], {"timelimit": 1}, 'unknown keyword "timelimit": did you mean "time_limit"'),
        ([{"duration": 1}], {"out": "plan.ics"}, "needs dates"),
    ],
)
def test_bad_input_raises_the_readers_message(tasks, flags, words):
    with pytest.raises(prizecut.InputError, match=words):
        prizecut.solve(tasks, **flags)


def test_advice_names_keywords():
    with pytest.raises(prizecut.InputError, match='column={"machine": "Ground station"}'):
        prizecut.solve([{"duration": 1, "Ground station": name} for name in "ab"])


def test_wrong_shapes_of_input():
    with pytest.raises(TypeError, match="list of dicts"):
        prizecut.solve([1, 2])
    with pytest.raises(ValueError, match='needs "tasks"'):
        prizecut.solve({"duration": 1})
    with pytest.raises(ValueError, match="two columns"):
        prizecut.solve(pd.DataFrame([[1, 2]], columns=["duration", "duration"]))


def test_verify_names_the_broken_rule():
    tasks = [{"id": name, "duration": 2} for name in "ab"]
    with pytest.raises(prizecut.InputError, match='"b" starts at 1, before task "a" ends'):
        prizecut.verify(tasks, [{"id": "a", "start": 0}, {"id": "b", "start": 1}])


def test_a_file_that_cannot_be_written_is_refused_before_the_solve(tmp_path):
    (tmp_path / "plan.csv").mkdir()
    with pytest.raises(prizecut.InputError, match="plan.csv") as error:
        prizecut.solve([{"duration": 1}], out=tmp_path / "plan.csv")
    assert error.value.result is None


def test_a_file_that_fails_after_the_solve_loses_no_result(tmp_path):
    never = [
        {
            "duration": "2h",
            "release": "2027-03-14 20:00",
            "deadline": "2027-03-14 23:00",
            "prize": 0,
        }
    ]
    with pytest.raises(prizecut.InputError, match="needs an event") as error:
        prizecut.solve(never, out=tmp_path / "plan.ics")
    assert error.value.result.objective == 0


def test_text_stays_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    odd = '-x $(touch made); "></iframe><img src=x>é'
    result = prizecut.solve([{"id": odd, "duration": 1}], name="../" + odd, explain_cost=odd)
    assert result.schedule[0].id == result.forced.id == odd and not list(tmp_path.iterdir())
    [page] = re.fullmatch(
        r'<iframe [^<>]*srcdoc="([^"<>]*)"></iframe>', result._repr_html_()
    ).groups()
    assert html.unescape(page) == result.to_html() and "<img" not in result.to_html()
    Path("-json").write_text("duration\n1")
    assert prizecut.solve("-json").objective == 1


def test_solves_run_side_by_side():
    with ThreadPoolExecutor(8) as pool:
        results = pool.map(prizecut.solve, ([{"duration": 1, "prize": k}] for k in range(16)))
    assert [result.objective for result in results] == list(range(16))


def test_a_long_solve_shows_a_bar(hard, capsys):
    prizecut.solve(hard, time_limit=1.5, progress=True)
    assert re.search(r"prize \d+, bound \d+ \|", capsys.readouterr().err)


@pytest.fixture
def ctrl_c():
    """Makes SIGINT raise, even in a background job, which inherits it as ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("from_terminal", [False, True])
def test_ctrl_c_keeps_the_best_so_far(hard, from_terminal):
    def interrupt(now):
        if now.objective:
            for child in psutil.Process().children() if from_terminal else []:
                child.send_signal(signal.SIGINT)
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as stop:
        prizecut.solve(hard, time_limit=60, progress=interrupt)
    result = stop.value.result
    assert result.stopped == "interrupted" and not psutil.Process().children()
    assert prizecut.verify(hard, result) == result.objective > 0 and result.to_html()


def test_the_engine_ends_with_a_killed_parent(hard, tmp_path):
    script = f"import prizecut; prizecut.solve({str(hard)!r}, progress=lambda _: print(flush=True))"
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with psutil.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, env=environment
    ) as parent:
        parent.stdout.readline()
        [engine] = parent.children()
        parent.kill()
    while engine.is_running() and engine.status() != psutil.STATUS_ZOMBIE:
        assert engine.cpu_times().user < 30, "the engine goes on"


def run_python(*arguments, folder):
    command = [sys.executable, "-W", "error::UserWarning", *arguments]
    return subprocess.check_output(command, cwd=folder, text=True)


def test_the_skyfield_example(root, tmp_path):
    output = run_python(root / "examples/python/skyfield_passes.py", folder=tmp_path)
    events = (tmp_path / "plan.ics").read_text().count("BEGIN:VEVENT")
    assert output.startswith(f"optimal {events} of ") and events > 20


def test_the_notebook(root, tmp_path):
    notebook = nbformat.read(root / "examples/python/constellation.ipynb", 4)
    check = """
assert first.objective > prizecut.verify(model, again.to_frame()) > 0 and again.changes.dropped
assert {run.label for run in first.schedule} == {"shot", "stereo", "downlink"}
assert max(limit["total"] for limit in first.limits if limit["of"] == "charge") > 100
assert {run for run in first.schedule if run.start < noon} <= set(again.schedule)
assert all(run.end < noon + timedelta(minutes=6) for run in again.schedule if run.machine == "sat2")
"""
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


def test_the_service_example(root, hard, tmp_path):
    script, easy = root / "examples/python/service.py", root / "examples/frame.json"
    lines = run_python(script, easy, hard, folder=tmp_path).splitlines()
    assert lines[0] == "frame optimal 711" and lines[1].startswith("dense-300-1 feasible ")


def test_the_satnet_example(root, tmp_path):
    def request(name, mission, hours, least, views):
        seen = {key: [{"TRX ON": 3600 * a, "TRX OFF": 3600 * b}] for key, (a, b) in views.items()}
        times = {"time_window_start": 0, "time_window_end": 10**6, "setup_time": 60}
        lengths = {"duration": hours, "duration_min": least, "teardown_time": 15}
        return {"track_id": name, "subject": mission, "resource_vp_dict": seen, **times, **lengths}

    week = [
        request("pieces", 1, 8.0, 8.0, {"A": (2, 6), "A_B": (20, 24)}),
        request("short", 2, 4.0, 2.0, {"B": (8, 12)}),
    ]
    (tmp_path / "p.json").write_text(json.dumps({"W1": week}))
    (tmp_path / "m.csv").write_text(f"antenna,starttime,endtime\nB,{3600 * 11.25},{3600 * 13}\n")
    output = run_python(
        root / "examples/python/satnet.py", "p.json", "m.csv", "W1", folder=tmp_path
    )
    assert output == "11 hours, 2 requests; unmet shares: root mean square 0.18, maximum 0.25\n"


def test_the_dask_example(root, tmp_path):
    output = run_python(root / "examples/python/what_if.py", folder=tmp_path)
    assert re.search(r"^none +\d+ +3492 +\d+$", output, re.MULTILINE)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_in_the_docs(root, page, tmp_path):
    (tmp_path / "examples").symlink_to(root / "examples")
    blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL)
    assert "optimal" in run_python("-c", "\n".join(blocks), folder=tmp_path)


def test_floors_raise_the_poorest_share(root, tmp_path):
    [block] = re.findall(r"```python\n(.*?)```", (root / "docs/fairness.md").read_text(), re.DOTALL)
    shares = [
        int(share) for share in re.findall(r"gets (\d+)%", run_python("-c", block, folder=tmp_path))
    ]
    assert shares[0] < min(shares[1:])
