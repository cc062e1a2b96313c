"""Several folders, and results in memory."""

import pytest

from gmpb_adapters import Benchmark, load_results
from gmpb_adapters.basics.warning import ResultsWarning
from tests.output.reports.helpers import made, series, short, stored


def test_folders_and_results_in_memory_are_read_together_and_each_run_counts_once(tmp_path):
    runs = series("a", [1, 2, 3, 4])
    sources = [
        stored(runs[:2], tmp_path / "a"),
        str(stored(runs[1:3], tmp_path / "b")),
        iter(runs[2:]),
        runs[0],
    ]
    table = load_results(sources)
    assert list(table.e_bbc) == [1, 2, 3, 4]
    assert list(table.columns[-3:]) == ["details", "revision", "generator"]


def test_a_result_in_memory_that_contradicts_another_is_refused(tmp_path):
    for other in (made("a", 1, label="first"), stored([made("a", 1)], tmp_path)):
        with pytest.raises(ValueError, match=r"same settings but other scores \(E_BBC 1 and 2\)"):
            load_results([other, made("a", 2, label="second")])


def test_of_two_folders_that_disagree_the_earlier_run_counts_with_a_warning(tmp_path):
    later = stored([made("a", 1, started="2027-01-01T00:00:00+00:00")], tmp_path / "a")
    with pytest.warns(ResultsWarning, match="the one that started first counts"):
        assert list(load_results([later, stored([made("a", 2)], tmp_path / "b")]).e_bbc) == [2]


def test_library_versions_are_compared_across_sources():
    with pytest.warns(ResultsWarning, match="mix library versions"):
        load_results([made("a", 1), made("a", 1, seed=2, versions={"numpy": "9"})])


def test_what_holds_no_run_is_refused(tmp_path):
    with pytest.raises(FileNotFoundError, match="holds no results"):
        load_results([made("a", 1), tmp_path])
    with pytest.raises(ValueError, match="there are no results"):
        load_results([])
    with pytest.raises(TypeError, match="not as DataFrame"):
        load_results(load_results(made("a", 1)))
    with pytest.raises(TypeError, match="does not say which optimizer made it"):
        load_results(Benchmark(short(), 1).result(partial=True))
