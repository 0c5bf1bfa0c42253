"""One table, made in every way: 1,000 cells, or 20,000 in the deep profile."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest
from distributed import Client, LocalCluster

import fcexact
from fcexact.cli.parallel import clusters
from tests.command import heed_ctrl_c, invoke
from validation.profiles import DEEP

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")

CELLS = 20_000 if DEEP else 1_000
TABLE = [
    sys.executable,
    "-m",
    "fcexact",
    "table",
    "--n",
    "0:19",
    "--b",
    f"0.01:{CELLS / 2000}:0.01",
]


@pytest.fixture(scope="module")
def serial():
    text = subprocess.check_output([*TABLE, "--format", "csv"])
    assert text.count(b"\n") == CELLS + 1
    return text


@contextlib.contextmanager
def started(*command):
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def wait_for_rows(path):
    wait_for(lambda: path.exists() and path.read_bytes().count(b"\n") > 50)


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, started as the docs say."""
    address, dask = free_address(), [sys.executable, "-m", "dask"]
    with contextlib.ExitStack() as stack:

        def start(*words):
            command = [*dask, *words, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            child = stack.enter_context(
                subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            )
            stack.callback(child.kill)
            return child

        scheduler = start("scheduler", "--host", address)
        options = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny"]
        workers = [start("worker", address, *options) for _ in range(2)]
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, scheduler, workers


def test_local_processes(serial):
    assert subprocess.check_output([*TABLE, "--jobs", "2", "--format", "csv"]) == serial


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=str)
def test_an_interruption_and_resume(serial, tmp_path, stop):
    path = tmp_path / "t.csv"
    with started(*TABLE, "-o", path, "--jobs", "2") as child:
        wait_for_rows(path)
        family = psutil.Process(child.pid).children()
        child.send_signal(stop)
        message = child.communicate()[1]  # This ends only when the workers have gone too.
    assert len(family) >= 2
    if stop != signal.SIGKILL:
        assert (child.returncode, message.count("\n")) == (3, 1), message
        assert "--resume" in message
    assert serial.startswith(path.read_bytes())
    assert path.read_bytes() != serial
    subprocess.run([*TABLE, "-o", path, "--resume"], check=True)
    assert path.read_bytes() == serial


def test_a_local_worker_that_dies(tmp_path):
    path = tmp_path / "t.csv"
    with started(*TABLE, "-o", path, "--jobs", "2") as child:
        wait_for_rows(path)
        psutil.Process(child.pid).children()[-1].kill()
        assert "a worker process died" in child.communicate()[1]
    assert child.returncode == 3


def test_a_cluster_that_loses_a_worker_and_then_its_scheduler(serial, tmp_path, cluster):
    address, scheduler, workers = cluster
    path = tmp_path / "t.csv"
    with started(*TABLE, "-o", path, "--scheduler", address) as child:
        wait_for_rows(path)
        workers[0].kill()
        assert path.read_bytes() != serial
        assert (child.communicate()[1], child.returncode) == ("", 0)
    assert path.read_bytes() == serial

    with Client(address) as client:
        results = fcexact.grid(range(5), [3], digits=50, executor=client.get_executor())
        assert list(results) == list(fcexact.grid(range(5), [3], digits=50))

    path.unlink()
    with started(*TABLE, "-o", path, "--scheduler", address) as child:
        wait_for_rows(path)
        scheduler.kill()
        message = child.communicate()[1]
    assert (child.returncode, message.count("\n")) == (3, 1), message
    assert "lost the scheduler" in message
    assert serial.startswith(path.read_bytes())


@pytest.mark.parametrize(("version", "shown"), [("0.0.1", "fcexact 0.0.1"), (None, "no fcexact")])
def test_a_worker_with_another_version(monkeypatch, version, shown):
    """No function is sent to find that out, since another Python could not run it."""
    asked = Client.get_versions

    def altered(client, **options):
        report = asked(client, **options)
        report["client"]["packages"]["fcexact"] = fcexact.__version__
        for worker in report["workers"].values():
            assert "fcexact" in worker["packages"]
            worker["packages"]["fcexact"] = version
        return report

    monkeypatch.setattr(Client, "get_versions", altered)
    monkeypatch.delattr(Client, "run")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with LocalCluster(n_workers=1, processes=False, **options) as local:
        result = invoke(f"table --scheduler {local.scheduler_address}")
    assert (result.exit_code, f"has {shown}; install" in result.stderr) == (3, True)


def test_a_cluster_without_workers(monkeypatch):
    monkeypatch.setattr(clusters, "_WORKER_SECONDS", 0.1)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, **options) as empty:
        result = invoke(f"table --scheduler {empty.scheduler_address}")
    assert (result.exit_code, "has had no worker" in result.stderr) == (3, True)


@pytest.mark.parametrize("is_listening", [False, True])
def test_an_unreachable_scheduler(tmp_path, is_listening):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}" if is_listening else free_address()
        command = [*TABLE, "-o", "t.csv", "--scheduler", address]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    (message,) = result.stderr.splitlines()
    assert "cannot reach the scheduler" in message
    assert (result.returncode, os.listdir(tmp_path)) == (3, [])
