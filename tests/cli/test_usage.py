import json
import os
import pty
import re
import select
import statistics

import pytest

from gmpb_adapters import get_scenario, load_results, run
from gmpb_adapters.results.folder import save_run
from gmpb_adapters.solvers import FAMILIES, family
from tests.studies.helpers import PATIENCE, SHORT, ended, files, gmpb_here, rows, started

RANDOM = f"run -o baseline:random -s f1 {SHORT}"
F1 = get_scenario("f1", environments=2, change_frequency=50)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def finished():
    results = [run("baseline:random", F1, seed) for seed in (1, 2, 3)]
    for result in results:
        save_run(result, "results")
    return results


def test_list_shows_every_scenario_and_optimizer():
    lines = {
        line.split()[0]: line.split()[1:] for line in gmpb_here("list").stdout.splitlines() if line.strip()
    }
    assert lines["f15"] == ["200", "0", "200", "100,000", "30", "3,000,000"]
    for entry in (entry for name in FAMILIES for entry in family(name).listing()):
        assert lines[entry.name].count("auto") == 1
        assert lines[entry.name].count("yes") == len(entry.reactions) - 1
        assert " ".join(lines[entry.name]).count(f"auto ({entry.auto.partition('(')[2]}") == (
            "(" in entry.auto
        )
    assert "pymoo:DE" not in gmpb_here("list scenarios").stdout
    assert "3x5 means three groups of five" in gmpb_here("list scenarios").stdout


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run", "give a study file, or an optimizer and a scenario"),
        ("list pymo", "did you mean 'pymoo'"),
        ("run -o DE -s f1", "did you mean 'pymoo:DE' or 'nevergrad:DE'"),
        (f"{RANDOM} -o nevergrad:TwoPointDE", "did you mean 'nevergrad:TwoPointsDE'"),
        (f"{RANDOM} -o 'pymoo:DE(popsize=9)'", "did you mean 'pop_size'"),
        ("run -o pymoo:DE,pymoo:PSO -s f1", "give each on its own"),
        ("run -o mine.py:climb -s f1", "not its file: mine:climb"),
        (f"{RANDOM} -s f16", "unknown scenario 'f16'; did you mean"),
        (f"{RANDOM} f2", "there is no study file f2"),
        (f"{RANDOM} --detection sentinal", "did you mean 'sentinel'"),
        ("run -o pymoo:DE -o pymoo:CMAES -s f1 --reaction diversify", "cannot work with pymoo:CMAES"),
        (f"{RANDOM} --seeds 1-1000000000", "the limit for a study is 100,000 runs"),
        (f"{RANDOM} --jobs 0", "at least 1"),
        (f"{RANDOM} --jobs 1000000", "over the limit"),
        (f"{RANDOM} --shard 0/4", "I from 1 to N"),
    ],
)
def test_bad_usage_is_explained_before_any_run(command, message, tmp_path):
    outcome = gmpb_here(command + " --out results" * command.startswith("run"), status=2)
    assert message in outcome.stderr
    assert not outcome.stdout
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("out", "message"), [("taken", "taken is a file"), ("taken/below", "cannot write to")]
)
def test_a_folder_that_cannot_be_made_is_refused_before_any_run(out, message, tmp_path):
    (tmp_path / "taken").touch()
    assert message in gmpb_here(f"{RANDOM} --out {out}", status=2).stderr


def test_the_table_has_means_and_standard_errors(finished):
    figures = ["3"]
    for errors in ([result.e_bbc for result in finished], [result.offline_error for result in finished]):
        figures += [f"{statistics.mean(errors):.6g}", f"({statistics.stdev(errors) / 3**0.5:.3g})"]
    table = gmpb_here(f"{RANDOM} --seeds 1-3 --out results").stdout
    assert table.split()[-7:] == ["baseline:random", "built-in", *figures]


def test_a_line_of_json_is_a_row_of_load_results(finished):
    assert rows(gmpb_here(f"{RANDOM} --seeds 1-3 --out results --json")) == load_results("results").to_dict(
        "records"
    )


def test_flags_win_over_the_file_and_a_label_stays_text(finished, tmp_path):
    label = "[/bold] :smile: <b>"
    text = f'scenarios = "F1"\nseeds = 9\noptimizers = [{{name = "baseline:random", label = "{label}"}}]'
    (tmp_path / "study.toml").write_text(text, encoding="utf-16")
    outcome = gmpb_here(f"run study.toml {SHORT} --seeds 1 --seeds 3 --out results")
    assert "2 in all, 2 finished already" in outcome.stderr
    assert label in outcome.stdout


def test_a_dry_run_counts_what_is_left_and_stores_nothing(finished, tmp_path):
    before = files(tmp_path / "results")
    command = f"{RANDOM} --seeds 1-7 --out results --jobs 2 --dry-run"
    plan = json.loads(gmpb_here(f"{command} --json").stdout)
    assert [plan[key] for key in ("runs", "finished", "to_do", "evaluations")] == [7, 3, 4, 400]
    assert plan["seconds"] == pytest.approx(statistics.mean(result.seconds for result in finished) * 4 / 2)
    text = gmpb_here(f"{command} -o baseline:mqso -o tests.studies.samples:chatty").stdout
    assert re.search(r"stored runs.*\n.*short trial.*\n.*benchmark alone", text)
    assert "Evaluations to do: 1,800\nEstimated time: at least" in text
    assert files(tmp_path / "results") == before


def test_the_generator_is_a_flag_of_run_and_plot(tmp_path):
    command = f"run -o baseline:random -s cec2025-f1 {SHORT} --generator edolab-matlab --jobs 1 --json"
    (row,) = rows(gmpb_here(command))
    scenario = get_scenario("cec2025-f1", environments=2, change_frequency=50, generator="edolab-matlab")
    assert (row["generator"], row["e_bbc"]) == ("edolab-matlab", run("baseline:random", scenario, 1).e_bbc)
    gmpb_here("plot cec2025-f1 --generator edolab-python --variables 0 --resolution 3 --out a.svg")
    assert "generator=edolab-python" in (tmp_path / "a.svg").read_text("utf-8")


def test_a_tilde_is_the_home_folder_in_every_path(finished, tmp_path, monkeypatch):
    home = tmp_path / "home"
    home.mkdir()
    (tmp_path / "results").rename(home / "runs")
    settings = "environments = 2\nchange_frequency = 50"
    (home / "s.toml").write_text(f'optimizers = "baseline:random"\nscenarios = "f1"\n{settings}')
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(home))
    assert "1 finished already" in gmpb_here("run ~/s.toml --out ~/runs").stderr
    said = gmpb_here("report ~/runs --study ~/s.toml --out ~/r.html --figures ~/figures").stderr
    assert said.count("Wrote") == 2
    gmpb_here("export ~/runs ~/runs --out ~/t.csv")
    gmpb_here("export ~/runs --format cec --out ~/cec")
    gmpb_here("plot f1 --variables 0 --resolution 3 --out ~/p.svg")
    assert {path.name for path in home.iterdir()} == {
        "runs",
        "s.toml",
        "r.html",
        "figures",
        "t.csv",
        "cec",
        "p.svg",
    }
    assert list(tmp_path.iterdir()) == [home]


def test_shards_add_up_to_the_study(finished, tmp_path):
    outcomes = [gmpb_here(f"{RANDOM} --seeds 1-3 --shard {i}/2 --out parts/{i} --jobs 1") for i in (1, 2)]
    assert list(load_results("parts").e_bbc) == [result.e_bbc for result in finished]
    assert [len(files(tmp_path / "parts" / part)) for part in "12"] == [2, 1]
    # Away from a terminal, progress is plain lines.
    assert re.search(r"\n\[1/2\] baseline:random on f1, seed 1: E_BBC .* left\n\[2/2\]", outcomes[0].stderr)
    assert "\x1b" not in outcomes[0].output


def test_a_terminal_gets_a_bar(tmp_path):
    screen, terminal = pty.openpty()
    shown = b""
    with started(
        f"{RANDOM} --json", tmp_path, stderr=terminal, env=os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    ) as process:
        while b"1 of 1 runs" not in shown:
            assert select.select([screen], [], [], PATIENCE)[0], shown
            shown += os.read(screen, 4096)
        outcome = ended(process)
    os.close(terminal)
    os.close(screen)
    assert b"0 of 1 runs; time left follows the first" in shown
    assert b"not stored" in shown
    assert [row["seed"] for row in rows(outcome)] == [1]
    assert not list(tmp_path.iterdir())


def test_what_a_study_s_module_prints_stays_out_of_an_export(finished, tmp_path):
    (tmp_path / "talkative.py").write_text("print('hello')\ndef search(problem, seed): pass")
    settings = 'scenarios = "f1"\nenvironments = 2\nchange_frequency = 50'
    (tmp_path / "s.toml").write_text(f'optimizers = ["baseline:random", "talkative:search"]\n{settings}')
    outcome = gmpb_here("export results --study s.toml")
    assert outcome.stdout.startswith("label,")
    assert "hello" in outcome.stderr
