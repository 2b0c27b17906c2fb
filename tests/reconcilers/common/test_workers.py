import os
import select
import signal
import subprocess
import sys

import pytest

from reconcilers.common import workers as workers_module
from reconcilers.common.errors import MarcEnrichError
from reconcilers.common.workers import FEW_BATCHES, Workers

MANY = range(4 * FEW_BATCHES)
# With no `__main__` guard. The workers inherit `held`, so it reaches its end only when they have all gone.
SCRIPT = """
import subprocess, sys, time
from reconcilers.common.workers import Workers
held, start = int(sys.argv[1]), subprocess.Popen
subprocess.Popen = lambda *given, **named: start(*given, **named, pass_fds=[held])
try:
    with Workers(2) as workers:
        for number, _ in enumerate(workers.map(time.sleep, [0.01] * 100_000)):
            if number == 0:
                print("working", flush=True)
except KeyboardInterrupt:
    sys.exit(130)
"""


def process_of(_batch):
    return os.getpid()


def test_results_come_in_order_from_other_processes_and_so_does_an_error():
    with Workers(2) as workers:
        assert list(workers.map(str, MANY)) == list(map(str, MANY))
        processes = set(workers.map(process_of, MANY))
        assert len(processes - {os.getpid()}) == len(processes) == 2
        with pytest.raises(ValueError, match="'x'"):
            list(workers.map(int, [*MANY, "x"]))
        with pytest.raises(MarcEnrichError, match="worker process was stopped"):
            list(workers.map(os._exit, MANY))


@pytest.mark.parametrize(("jobs", "batches"), [(1, MANY), (2, range(FEW_BATCHES - 1))])
def test_one_job_or_little_work_starts_no_process(monkeypatch, jobs, batches):
    monkeypatch.delattr(subprocess, "Popen")
    with Workers(jobs) as workers:
        assert set(workers.map(process_of, batches)) == {os.getpid()}


@pytest.mark.parametrize(
    ("where", "name", "value"),
    [(sys, "executable", "catalogue.exe"), (sys, "executable", "python-gone"), (workers_module, "_START", "1 / 0")],
)
def test_where_python_cannot_be_started_the_work_is_still_done(monkeypatch, where, name, value):
    monkeypatch.setattr(where, name, value)
    with Workers(2) as workers:
        assert list(workers.map(process_of, MANY)) == [os.getpid()] * len(MANY)


@pytest.mark.skipif(sys.platform == "win32", reason="signals and process groups")
@pytest.mark.parametrize(("sent", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_ctrl_c_or_a_kill_leaves_no_worker_and_no_traceback(tmp_path, sent, status):
    script = tmp_path / "script.py"
    script.write_text(f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler){SCRIPT}")
    watched, held = os.pipe()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "pass_fds": [held]}
    with subprocess.Popen([sys.executable, script, str(held)], start_new_session=True, **pipes) as parent:
        os.close(held)
        assert parent.stdout.readline() == b"working\n"
        os.killpg(parent.pid, getattr(signal, sent))
        assert (*parent.communicate(), parent.returncode) == (b"", b"", status)
    with os.fdopen(watched, "rb") as pipe:
        assert select.select([pipe], [], [], 60)[0] and pipe.read() == b""
