import os
import re
import shutil
from dataclasses import replace

import pytest

from gmpb_adapters import get_scenario, load_results, run
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.results.folder import load_runs, save_run

SHORT = get_scenario("f1", environments=2, change_frequency=50)


@pytest.fixture(scope="module")
def runs():
    return [run("baseline:random", SHORT, seed) for seed in (1, 2, 3)]


def store(runs, folder):
    return [save_run(result, folder) for result in runs]


def test_a_row_for_each_run(runs, tmp_path):
    store(runs, tmp_path)
    table = load_results(str(tmp_path))
    assert list(table.e_bbc) == [result.e_bbc for result in runs]
    assert list(table.offline_error) == [result.offline_error for result in runs]
    columns = ["optimizer", "reaction", "scenario", "seed", "evaluations", "complete"]
    assert list(table.loc[2, columns]) == ["baseline:random", "built-in", "f1", 3, 100, True]
    assert table.scenario_title[0] == "f1(change_frequency=50,environments=2)"


def test_a_row_for_each_environment(runs, tmp_path):
    store(runs, tmp_path)
    table = load_results(tmp_path, per="environment")
    assert list(table.environment) == [0, 1] * 3
    assert list(table.groupby("seed").error.mean()) == pytest.approx([result.e_bbc for result in runs])
    assert list(table.best_position[5]) == list(runs[2].records[1].best_position)


def test_folders_copied_together_hold_each_run_once(runs, tmp_path):
    store(runs[:2], tmp_path)
    (copy, _) = store(runs[1:], tmp_path / "from the cluster")
    shutil.copy(copy, tmp_path / "renamed (1).run.json")
    for stray in (f"._{copy.name}", ".0123.tmp", "notes.json"):
        (tmp_path / stray).write_text("not a run")
    assert load_runs(tmp_path) == runs


def test_of_two_copies_that_disagree_the_earlier_counts(runs, tmp_path):
    save_run(replace(runs[0], records=runs[1].records, started="2999-01-01"), tmp_path / "a")
    save_run(runs[0], tmp_path / "b")
    with pytest.warns(ResultsWarning, match="other scores"):
        assert load_runs(tmp_path) == runs[:1]


def test_a_stored_run_is_never_overwritten(runs, tmp_path):
    store([runs[0], replace(runs[0], records=runs[1].records)], tmp_path)
    assert load_runs(tmp_path) == runs[:1]


def test_runs_with_other_settings_never_share_label_and_scenario(runs, tmp_path):
    changes = [
        {},
        {"reaction": "restart"},
        {"detection": "sentinel"},
        {"code": "0123"},
        {"optimizer": "other:one", "label": "baseline:random"},
        {"scenario": replace(SHORT, width_exponent=2)},
        {"generator_version": 99},
    ]
    store([replace(runs[0], **change) for change in changes], tmp_path)
    table = load_results(tmp_path)
    assert list(table.groupby(["label", "scenario"]).size()) == [1] * len(changes)
    assert "f1(change_frequency=50,environments=2,width_exponent=2)" in set(table.scenario)


def test_mixed_library_versions_are_named(runs, tmp_path):
    store([runs[0], replace(runs[1], versions=runs[1].versions | {"pymoo": "0.0.1"})], tmp_path)
    with pytest.warns(ResultsWarning, match=r"pymoo 0\.0\.1 and "):
        assert len(load_results(tmp_path)) == 2


def test_a_damaged_file_is_named_and_left_out(runs, tmp_path):
    path = store(runs, tmp_path)[1]
    path.write_bytes(path.read_bytes()[:500])
    with pytest.warns(ResultsWarning, match=f"{re.escape(path.name)} is damaged"):
        assert list(load_results(tmp_path).seed) == [1, 3]


def test_a_newer_format_is_refused_by_name(runs, tmp_path):
    path = store(runs, tmp_path)[1]
    path.write_text('{"format": "gmpb-run", "format_version": 99}')
    with pytest.raises(ValueError, match=f"{re.escape(path.name)}: it has format 99.*upgrade"):
        load_results(tmp_path)


def test_what_is_not_a_folder_of_results_is_refused(runs, tmp_path):
    with pytest.raises(FileNotFoundError, match="no folder"):
        load_results(tmp_path / "typo")
    with pytest.raises(FileNotFoundError, match="holds no results"):
        load_results(tmp_path)
    with pytest.raises(NotADirectoryError, match="give the folder"):
        load_results(save_run(runs[0], tmp_path))
    with pytest.raises(ValueError, match="did you mean 'environment'"):
        load_results(tmp_path, per="environments")


def test_odd_entries_hide_no_run(runs, tmp_path):
    folder = tmp_path / "results"
    first, _ = store(runs[:2], folder)
    first.rename(first.with_name(first.name.upper()))
    store(runs[2:], tmp_path / "elsewhere")
    (folder / "linked").symlink_to(tmp_path / "elsewhere")
    (folder / "circle").symlink_to(folder)
    (folder / "dangling.run.json").symlink_to("nowhere")
    (folder / "loop.run.json").symlink_to("loop.run.json")
    os.mkfifo(folder / "pipe.run.json")
    with (folder / "huge.run.json").open("wb") as file:
        file.truncate(5 * 2**30)
    with pytest.warns(ResultsWarning) as caught:
        assert load_runs(folder) == runs
    named = [re.search(r"(\w+)\.run\.json is damaged", str(each.message))[1] for each in caught]
    assert named == ["dangling", "huge", "loop", "pipe"]
    assert "over the limit of 536,870,912" in str(caught[1].message)
