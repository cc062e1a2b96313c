"""`gmpb export`, read back as its users would."""

import csv
import io
import json
import math

import numpy as np
import pytest

from gmpb_adapters import Benchmark, get_scenario, run
from tests.output.reports.helpers import ODD_LABELS, gmpb, ladder, made, refusal, series, short, stored


@pytest.fixture
def export(tmp_path):
    """Store runs and export them."""
    return lambda runs, *options: gmpb("export", stored(runs, tmp_path / "results"), *options)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def ioh_descriptions(folder):
    return {path: json.loads(path.read_text()) for path in sorted(folder.glob("*/*.json"))}


def test_csv_has_a_row_per_run_with_every_digit(export):
    rows = rows_of(export(series("pymoo:DE", [1 / 3, 2.5], label="mine")).stdout)
    assert columns(rows, "label", "optimizer", "scenario", "seed", "e_bbc", "offline_error") == [
        ("mine", "pymoo:DE", "f1", "1", repr(1 / 3), repr(2 / 3)),
        ("mine", "pymoo:DE", "f1", "2", "2.5", "5.0"),
    ]
    assert rows[0]["departures"] == "change_frequency=4, environments=2"


def test_csv_per_environment_leaves_negative_numbers_numbers(export):
    rows = rows_of(export([made("a", 1.5)], "--table", "environments").stdout)
    assert columns(rows, "environment", "best_value", "error") == [("0", "-1.5", "1.5"), ("1", "-1.5", "1.5")]


def test_the_csv_summary_pools_no_settings_and_carries_the_caveats(export):
    runs = [*series("a", [1.0, 2.0, 6.0]), made("a", 9.0, reaction="restart", notes={"true_groups": True})]
    usual, other = rows_of(export(runs, "--table", "summary").stdout)
    assert columns([usual, other], "label", "seeds", "e_bbc_mean", "e_bbc_median", "caveats") == [
        ("a [reaction=none]", "1-3", "3.0", "2.0", ""),
        ("a [reaction=restart]", "1", "9.0", "9.0", "was given the true variable groups"),
    ]
    assert float(usual["e_bbc_standard_error"]) == pytest.approx(math.sqrt(7 / 3))
    assert other["e_bbc_standard_error"] == ""


def test_the_csv_of_tests_leaves_an_impossible_test_empty(export):
    rows = rows_of(export([*ladder("ab", [short()], 6), made("c", 1)], "--table", "tests").stdout)
    assert columns(rows[:2], "first", "second", "effect", "p", "holm_p", "verdict") == [
        ("a", "b", "1.0", "0.03125", "0.09375", "undecided"),  # 2 / 2**6, times the three pairs
        ("a", "c", "", "", "", "undecided"),
    ]


def test_no_csv_cell_is_a_formula_and_labels_stay_different(export):
    wide = "\N{FULLWIDTH EQUALS SIGN}1"
    cells = {"=1": "'=1", "'=1": "''=1", "+a": "'+a", "-a": "'-a", "\t@a": "'@a", wide: f"'{wide}"}
    cells |= {'a,"b"\n=c': 'a,"b" =c', "'t Hooft": "'t Hooft"}
    rows = rows_of(export(ladder(cells, [short(name="=f")], 1)).stdout)
    assert sorted(columns(rows, "label", "scenario")) == sorted((cell, "'=f") for cell in cells.values())


def test_each_environment_is_an_ioh_run_of_the_errors_that_were_met(export, tmp_path):
    scenario, seed = short(environments=3, change_frequency=40), 70001
    points = np.random.default_rng(0).uniform(-50, 50, (3, 40, scenario.dimension))
    benchmark, errors = Benchmark(scenario, seed), []
    for batch in points:
        errors.append(np.minimum.accumulate(benchmark.landscape.optimum_value - benchmark.evaluate(batch)))

    def replay(problem, seed):
        problem.evaluate(np.concatenate(points))

    result = export([run(replay, scenario, seed)], "--format", "ioh", "--out", tmp_path / "ioh")
    assert "significance tests of IOH's tools do not hold" in result.stderr
    ((path, description),) = ioh_descriptions(tmp_path / "ioh").items()
    (entry,) = description["scenarios"]
    assert (description["maximization"], entry["dimension"]) == (False, 50)
    _, *blocks = (path.parent / entry["path"]).read_text().split("evaluations raw_y\n")
    for environment, (block, facts, met) in enumerate(zip(blocks, entry["runs"], errors, strict=True)):
        counts = sorted({*(1 + np.unique(met, return_index=True)[1]), 40})  # Each improvement, and the end.
        assert np.loadtxt(io.StringIO(block)).tolist() == [[count, met[count - 1]] for count in counts]
        assert facts["best"] == {"evals": met.argmin() + 1, "y": met[-1], "x": []}
        assert (facts["instance"], facts["seed"], facts["environment"]) == (1, seed, environment)


def test_ioh_numbers_keep_variants_apart_also_across_exports(tmp_path):
    def numbers(name, *scenarios):
        results = stored([made("a", 1, scenario=scenario) for scenario in scenarios], tmp_path / name)
        gmpb("export", results, "--format", "ioh", "--out", results / "ioh")
        return {description["function_id"] for description in ioh_descriptions(results / "ioh").values()}

    standard = numbers("standard", get_scenario("f1"), get_scenario("cec2025-f1"))
    first, second = numbers("first", short()), numbers("second", short(environments=3))
    assert standard == {1, 101}
    assert len(standard | first | second) == 4
    assert numbers("both", short(), short(environments=3)) == first | second


def test_a_competition_entry_has_the_offline_errors_in_the_order_of_the_seeds(export, tmp_path):
    runs = series("mine", [3.0, 1.0, 2.0], get_scenario("cec2025-f2"))
    runs += [made("mine", 1, 1, get_scenario("f1")), made("mine", 1, 1, short("cec2025-f3"))]
    result = export(runs, "--format", "cec", "--out", tmp_path / "cec")
    entry = tmp_path / "cec" / "mine"
    assert {path.name for path in entry.glob("*.dat")} == {"F2.dat", "other-f1.dat", "other-cec2025-f3.dat"}
    assert (entry / "F2.dat").read_text() == "6.0\n2.0\n4.0\n"
    summary = rows_of((entry / "summary.csv").read_text())
    names = ("file", "best", "worst", "mean", "median", "standard_deviation")
    assert columns(summary, *names)[0] == ("F2.dat", "2.0", "6.0", "4.0", "4.0", "2.0")
    assert "A full entry also needs F1, F3, F4" in result.stderr
    assert "3 seeds, where the standard is 31" in result.stderr


@pytest.mark.parametrize("format", ["ioh", "cec"])
def test_no_label_leads_out_of_the_folder_or_into_another_label_s(format, export, tmp_path):
    labels, out = [*ODD_LABELS, "a/b", "A:B"], tmp_path / "deep" / "down" / "out"
    export(ladder(labels, [short(name="../../f")], 1), "--format", format, "--out", out)
    files = list(tmp_path.rglob("*.dat"))
    assert len({path.relative_to(out).parts[0].casefold() for path in files}) == len(files) == len(labels)


def test_files_of_an_earlier_export_are_kept_and_named(tmp_path):
    for name in ("old", "new"):
        results = stored([made(name, 1)], tmp_path / name)
        result = gmpb("export", results, "--format", "cec", "--out", tmp_path / "cec")
    assert "not of this export: old/other-f1.dat" in result.stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--format ioh", "name it with --out"),
        ("--format ioh --out ioh", "cannot hold the infinite errors of a on f1"),
        ("--format cec --out taken", "needs a folder"),
        ("--out tables.tex", "use --format latex"),
        ("--format latex --table summary", "--table goes only with --format csv"),
        ("--table environments --indicator e_bbc", "--indicator goes only with --format latex"),
        ("--control a", "--control goes only with --table tests"),
        ("--format cec --out cec --reference all", "--reference goes only with --format csv"),
        ("--format latex --label a}b", "a LaTeX label has only"),
        ("--table tests --out taken", "only one optimizer"),
    ],
)
def test_bad_usage_is_refused_and_writes_nothing(options, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").write_text("kept")
    assert words in refusal("export", stored([made("a", math.inf)], tmp_path / "results"), *options.split())
    assert {path.name for path in tmp_path.iterdir()} == {"results", "taken"}
    assert (tmp_path / "taken").read_text() == "kept"


def test_new_columns_come_after_those_of_the_first_release(export):
    settings = "label,optimizer,reaction,detection,code,scenario,departures,generator_version,seed,"
    runs = [made(name, 1, 1, short("cec2025-f1", generator="edolab-python")) for name in "ab"]
    ends = {
        "runs": f"{settings}e_bbc,offline_error,evaluations,complete,"
        "out_of_bounds,optimizer_seed,seconds,caveats",
        "environments": f"{settings}environment,optimum_value,best_value,error,offline_error",
    }
    for table, columns_before in ends.items():
        assert export(runs, "--table", table).stdout.startswith(
            f"{columns_before},revision,generator,shipped\n"
        )
    for table in ("runs", "environments", "summary", "tests", "ranks"):
        assert {row["generator"] for row in rows_of(export(runs, "--table", table).stdout)} == {
            "edolab-python"
        }


def test_generators_get_entries_and_ioh_numbers_of_their_own(export, tmp_path):
    generators = ("native", "edolab-matlab", "edolab-python")
    runs = [
        made("a", k, 1, get_scenario("cec2025-f8", generator=name)) for k, name in enumerate(generators, 1)
    ]
    notes = export(runs, "--format", "cec", "--out", tmp_path / "cec").stderr
    for k, name in enumerate(generators, 1):
        assert float((tmp_path / "cec" / f"{name}-a" / "F8.dat").read_text()) == 2 * k
        assert name in (tmp_path / "cec" / f"{name}-a" / "instances.txt").read_text()
    assert "not the instances of the official CEC 2025 runs" in notes
    export(runs[1:2], "--format", "ioh", "--out", tmp_path / "results" / "ioh")
    found = {
        each["generator"]: each["function_id"]
        for each in ioh_descriptions(tmp_path / "results" / "ioh").values()
    }
    assert found["native"] == 108
    assert min(found["edolab-matlab"], found["edolab-python"]) >= 1000
