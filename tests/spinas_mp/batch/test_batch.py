import itertools
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from support import WW, general_point, json_lines, start
from workloads import die_on_seven, square

import sm
from spinas_mp import evaluate_points
from spinas_mp.batch.ordered import ordered_map
from spinas_mp.batch.pool import LocalPool, WorkerError, workers

ANGLES = [f"--cos={n}/100" for n in range(-90, 90, 5)]


def test_workers_give_what_a_serial_run_gives(cli):
    job = ["eval", WW, "--p-in", 250, *ANGLES, "--json", "--digits", 60]
    assert cli(*job, "--jobs", 2).out == cli(*job, "--jobs", 1).out != ""


@pytest.mark.parametrize("executor", [partial(ThreadPoolExecutor, 3), partial(LocalPool, 2)])
def test_any_executor_loses_no_digit(executor):
    process, points = sm.process(WW), [general_point(250, seed=seed) for seed in range(12)]
    with executor() as running:
        assert list(evaluate_points(process, points, 200, executor=running, backend="mpmath")) == list(
            evaluate_points(process, points, 200)
        )


def test_errors_arrive_in_order_and_input_is_read_lazily():
    def faulty():
        yield from range(30)
        raise OSError("the file broke")

    with ThreadPoolExecutor(2) as threads:
        for items, error in (([*range(30), -1, 5], ValueError), (faulty(), OSError)):
            done = []
            with pytest.raises(error):
                done.extend(ordered_map(square, items, threads))
            assert done == [n * n for n in range(30)]
        assert list(itertools.islice(ordered_map(square, itertools.count(), threads), 3)) == [0, 1, 4]


def test_the_points_of_a_dead_worker_are_retried(tmp_path):
    with LocalPool(2) as pool:
        assert list(ordered_map(partial(die_on_seven, tmp_path / "died"), range(20), pool)) == list(range(20))
    assert (tmp_path / "died").exists()


def test_a_point_that_always_kills_its_worker_is_reported():
    done = []
    with LocalPool(2) as pool, pytest.raises(WorkerError, match="item 8"):
        done.extend(ordered_map(partial(die_on_seven, None), range(20), pool))
    assert done == list(range(7))


def interruptible():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job inherits it as ignored


def test_ctrl_c_stops_the_workers_and_keeps_what_was_finished():
    cosines = [f"--cos={n}/1000" for n in range(900)]
    run = start(
        "eval",
        "g g > t t~ g g",
        "--p-in",
        500,
        *cosines,
        "--json",
        "--jobs",
        2,
        start_new_session=True,
        preexec_fn=interruptible,
    )
    first = run.stdout.readline()
    os.killpg(run.pid, signal.SIGINT)
    rest, errors = run.communicate(timeout=60)  # it returns only when no worker holds the pipes
    assert run.returncode == 130 and "Traceback" not in errors and 1 <= len(json_lines(first + rest)) < 900


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as running:
        yield running


def test_a_dask_cluster_survives_the_loss_of_a_worker(cli, cluster):
    job = ["eval", WW, "--p-in", 250, *ANGLES, "--json"]
    assert cli(*job, "--scheduler", cluster.scheduler_address).out == cli(*job).out != ""
    process, points = sm.process("g g > t t~ g"), [general_point(500, 3, seed) for seed in range(60)]
    with (
        workers(scheduler=cluster.scheduler_address) as (executor, width),
        cluster.get_client() as client,
    ):
        victim, results = (
            min(client.run(os.getpid).values()),
            evaluate_points(process, points, executor=executor),
        )
        first = next(results)
        os.kill(victim, signal.SIGKILL)
        assert width == 2 and [first, *results] == list(evaluate_points(process, points))
        time.sleep(0.1)
        assert victim not in client.run(os.getpid).values()


@pytest.mark.parametrize(
    ("loss", "says"),
    [
        (lambda x: x.scale(0), "no worker"),
        (lambda x: x.close(), "scheduler is lost"),
    ],
)
def test_a_cluster_that_goes_away_is_reported(loss, says, cluster, monkeypatch):
    monkeypatch.setattr("spinas_mp.batch.pool.PATIENCE", 3)
    with (
        workers(scheduler=cluster.scheduler_address) as (executor, _),
        pytest.raises(WorkerError, match=says),
    ):
        for number in ordered_map(square, range(100_000), executor):
            if number == 9:
                loss(cluster)


def test_a_pool_on_windows_has_at_most_61_workers(monkeypatch):
    monkeypatch.setattr("spinas_mp.batch.pool.cores", lambda: 128)
    monkeypatch.setattr("sys.platform", "win32")
    for jobs, wanted in ((None, 61), (100, 61), (8, 8)):
        with workers(jobs) as (_, count):
            assert count == wanted
