"""One study of four optimizers, three scenarios and six seeds gives the same numbers however it is run."""

import signal

import pytest

from tests.studies.helpers import (
    add_samples,
    ended,
    files,
    gmpb,
    local_cluster,
    rows,
    scores,
    started,
    wait_until_held,
)

STUDY = """
optimizers = ["pymoo:DE(pop_size=10)", "nevergrad:TwoPointsDE", "baseline:mqso", "mine:held"]
scenarios = ["f1", "cec2025-f2", {name = "small", groups = [2, 3]}]
seeds = "0-5"
environments = 2
change_frequency = 30
"""
RUNS = 4 * 3 * 6


def prepared(folder):
    (folder / "study.toml").write_text(STUDY)
    return add_samples(folder)


@pytest.fixture(scope="module")
def straight(tmp_path_factory):
    folder = prepared(tmp_path_factory.mktemp("straight"))
    gmpb("run study.toml --out results --jobs 1", folder)
    assert len(files(folder / "results")) == RUNS
    return scores(folder / "results")


def test_killed_half_way_and_resumed(straight, tmp_path):
    (prepared(tmp_path) / "hold").symlink_to(str(RUNS // 2))
    with started("run study.toml --out results --jobs 2 --json", tmp_path) as process:
        wait_until_held(tmp_path, 2, process)
        process.kill()
        killed = ended(process)  # The workers have to notice by themselves.
    assert killed.returncode == -signal.SIGKILL
    kept = files(tmp_path / "results")
    assert RUNS // 2 <= len(rows(killed)) == len(kept) < RUNS

    (tmp_path / "hold").unlink()
    resumed = gmpb("run study.toml --out results --jobs 1 --json", tmp_path)
    assert len(rows(resumed)) == RUNS
    assert f"{len(kept)} finished already" in resumed.stderr
    assert kept.items() <= files(tmp_path / "results").items()
    assert scores(tmp_path / "results") == straight


def test_on_a_dask_cluster_whose_workers_see_none_of_the_files(straight, tmp_path):
    (tmp_path / "client").mkdir()
    client = prepared(tmp_path / "client")
    with local_cluster(tmp_path, workers=2) as cluster:
        gmpb(f"run study.toml --out results --scheduler {cluster.scheduler_address}", client)
        assert cluster.scheduler.n_tasks == RUNS
    assert scores(client / "results") == straight
