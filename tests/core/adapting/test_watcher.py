import csv
import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from gmpb_adapters import Benchmark, Scenario, Sentinel
from gmpb_core.adapting.watcher import ChangeWatcher

STILL = {f"{name}_severity": 0 for name in ("shift", "height", "width", "tau", "eta")} | {"rotation": "none"}


def watch(watcher, benchmark, until=None):
    while not benchmark.finished and benchmark.evaluations != until:
        benchmark.evaluate(np.zeros(benchmark.dimension))
        watcher.changed(benchmark)
    return watcher


def small(**fields):
    return Benchmark(
        Scenario(**{"groups": (2, 3), "change_frequency": 50, "environments": 4} | fields), seed=1
    )


def test_informed_detection_is_immediate():
    assert watch(ChangeWatcher(), small()).detections == [50, 100, 150]


@pytest.mark.parametrize("frequency", range(40, 54))  # so that changes fall at every place in a check
def test_sentinels_notice_each_change_once_and_within_their_interval(frequency):
    watcher = watch(ChangeWatcher(Sentinel(points=3, interval=10)), small(change_frequency=frequency))
    delays = np.array(watcher.detections) - frequency * np.arange(1, 4)
    assert np.all((delays > 0) & (delays <= 10 + 3))


def test_sentinels_notice_a_single_moving_group_and_nothing_else():
    moving = small(separable=40, **STILL, overrides={20: {"shift_severity": 0.01}})
    assert len(watch(ChangeWatcher("sentinel"), moving).detections) == 3
    assert watch(ChangeWatcher("sentinel"), small(**STILL)).detections == []


def test_sentinels_are_paid_from_the_budget():
    benchmark = small()
    watch(ChangeWatcher(Sentinel(points=5, interval=10)), benchmark, until=6)
    assert benchmark.evaluations == 1 + 5


def logged(path):
    with path.open(newline="") as file:
        return [(int(row["environment"]), float(row["error"])) for row in csv.DictReader(file)]


def test_the_log_is_on_disk_as_each_environment_ends(tmp_path):
    path, benchmark, lengths = tmp_path / "new" / "log.csv", small(), []
    watch(ChangeWatcher(log=path, on_change=lambda record: lengths.append(len(logged(path)))), benchmark)
    assert lengths == [1, 2, 3, 4]
    assert logged(path) == [(record.environment, record.error) for record in benchmark.records]


def test_a_log_resumed_from_a_checkpoint_has_each_row_once(tmp_path):
    benchmark = small()
    watcher = watch(ChangeWatcher(log=tmp_path / "log.csv"), benchmark, until=70)
    checkpoint = pickle.dumps((watcher, benchmark))
    watch(watcher, benchmark, until=160)
    assert watch(*pickle.loads(checkpoint)).detections == [50, 100, 150]
    assert [environment for environment, _ in logged(tmp_path / "log.csv")] == [0, 1, 2, 3]
    assert [path.name for path in tmp_path.iterdir()] == ["log.csv"]


def rows_of(benchmark):
    return [(record.environment, record.error) for record in benchmark.records]


def test_earlier_logs_are_kept_under_numbered_names(tmp_path):
    benchmarks = [small(peaks=count) for count in (2, 3, 4)]
    for benchmark in benchmarks:
        watch(ChangeWatcher(log=tmp_path / "log.csv"), benchmark)
    kept = [logged(tmp_path / name) for name in ("log.1.csv", "log.2.csv", "log.csv")]
    assert kept == [rows_of(benchmark) for benchmark in benchmarks]


@pytest.mark.parametrize("until", [10, 70])
def test_a_resumed_checkpoint_keeps_the_log_of_a_run_that_came_between(tmp_path, until):
    path, benchmark, other = tmp_path / "log.csv", small(), small(peaks=2)
    watcher, resumed = pickle.loads(
        pickle.dumps((watch(ChangeWatcher(log=path), benchmark, until), benchmark))
    )
    watch(ChangeWatcher(log=path), other)
    watch(watcher, resumed)
    assert logged(path) == rows_of(resumed)
    assert rows_of(other) in map(logged, tmp_path.iterdir())


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe_is_refused_as_a_log(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    with pytest.raises(FileExistsError, match="named pipe"):
        ChangeWatcher(log=tmp_path / "fifo")


def test_a_log_replaces_no_other_file(tmp_path):
    (tmp_path / "thesis.csv").write_text("my,data\n")
    with pytest.raises(FileExistsError, match="not a log"):
        ChangeWatcher(log=tmp_path / "thesis.csv")


def test_a_log_that_cannot_be_made_is_refused_before_the_run(tmp_path):
    (tmp_path / "file").touch()
    for path in (tmp_path, tmp_path / "file" / "log.csv"):
        with pytest.raises(OSError, match=tmp_path.name):
            ChangeWatcher(log=path).start(small())


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and /dev/fd")
@pytest.mark.parametrize("kind", ["full disk", "closed pipe"])
def test_a_log_that_takes_no_data_costs_one_warning_and_no_result(kind):
    reader, writer = os.pipe()
    os.close(reader)
    paths = {"full disk": "/dev/full", "closed pipe": f"/dev/fd/{writer}"}
    benchmark, seen = small(), []
    with pytest.warns(RuntimeWarning, match="the run goes on") as warned:
        watch(ChangeWatcher(log=paths[kind], on_change=seen.append), benchmark)
    os.close(writer)
    assert (len(warned), tuple(seen)) == (1, benchmark.result().records)


def test_a_log_completes_a_half_row_and_catches_up_when_there_is_room_again(tmp_path):
    resource = pytest.importorskip("resource")
    path, benchmark = tmp_path / "log.csv", small()
    watcher = watch(ChangeWatcher(log=path), benchmark, until=70)
    first_row, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(first_row) + 30, limits[1]))
    try:
        with pytest.warns(RuntimeWarning, match="the run goes on"):
            watch(watcher, benchmark, until=120)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    watch(watcher, benchmark)
    assert logged(path) == [(record.environment, record.error) for record in benchmark.records]


def test_a_watcher_serves_one_run():
    with pytest.raises(ValueError, match="another run"):
        watch(watch(ChangeWatcher(), small()), small())


def test_an_unknown_detection_is_refused():
    with pytest.raises(ValueError, match="did you mean 'sentinel'"):
        ChangeWatcher("sentinels")


def test_on_change_cannot_put_the_optimum_into_the_score():
    benchmark = small()
    watcher = ChangeWatcher(on_change=lambda _: benchmark.evaluate(benchmark.landscape.optimum_position))
    with pytest.raises(RuntimeError, match="may only read"):
        watch(watcher, benchmark)
    assert benchmark.evaluations == 50
    benchmark.evaluate(benchmark.lower)
    assert benchmark.evaluations == 51


def test_other_threads_evaluate_while_on_change_runs():
    benchmark = small()
    with ThreadPoolExecutor(1) as worker:
        watcher = ChangeWatcher(
            on_change=lambda _: worker.submit(benchmark.evaluate, benchmark.lower).result()
        )
        watch(watcher, benchmark, until=51)
    assert (benchmark.evaluations, watcher.detections) == (51, [50])
