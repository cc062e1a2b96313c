"""The reference tables belong to the study files."""

import csv
import io

import pandas as pd
import pytest

from benchmarks.reference import summarize
from gmpb_adapters import Study, get_scenario, load_results, run, run_study


@pytest.mark.parametrize(
    ("name", "runs"),
    [
        ("validation-mpso", 31),
        ("validation-mqso", 31),
        ("cooperative", 15 * 6),
        ("comparison", (4 + 2 * 5) * 5 * 6),
        ("standard", 9 * 465),
    ],
)
def test_each_study_file_names_its_runs(name, runs):
    assert len(Study.from_file(summarize.STUDIES / f"{name}.toml")) == runs


def test_the_page_shows_the_committed_tables():
    page = summarize.PAGE.read_text("utf-8")
    assert page.count("<!-- table:") == 5
    assert summarize.filled(page) == page


def test_a_summary_takes_only_its_studys_runs_and_counts_the_missing(tmp_path):
    run_study(Study("baseline:random", "f1", seeds=(1, 2, 101), environments=5), tmp_path, jobs=1)
    text, missing = summarize.summarize("comparison", tmp_path)
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["seeds"], missing) == ("1-2", 418)
    assert float(row["e_bbc_mean"]) == pytest.approx(load_results(tmp_path).query("seed < 3").e_bbc.mean())
    with pytest.raises(ValueError, match="holds no run of the validation study"):
        summarize.summarize("validation", tmp_path)


def test_random_search_repeats_its_committed_row():
    # It is the one baseline whose path no rounding can alter.
    errors = [run("baseline:random", get_scenario("f1", environments=5), seed).e_bbc for seed in range(1, 7)]
    table = pd.read_csv(summarize.HERE / "comparison.csv", index_col=["optimizer", "scenario"])
    assert sum(errors) / 6 == pytest.approx(table.e_bbc_mean.to_dict()["baseline:random", "f1"])
