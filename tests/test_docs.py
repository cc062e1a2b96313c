"""The README and the tutorial run as pasted, and the links of all pages lead somewhere."""

import re
import tomllib
from statistics import geometric_mean

import pytest

from gmpb_adapters import load_reference, load_results
from tests.archive.helpers import scores_on
from tests.pages import ROOT, anchor, examples, python, section, shell

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {anchor(heading) for heading in headings}


@pytest.mark.parametrize(("index", "adapter"), [(0, "problem"), (1, "function")])
def test_each_adapters_example_in_the_readme_scores_and_logs(index, adapter, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(examples("README.md")[index], names)
    records = names[adapter].benchmark.records
    assert len(records) == len((tmp_path / "changes.csv").read_text().splitlines()) - 1 == 3
    assert float(capsys.readouterr().out) == pytest.approx(sum(record.error for record in records) / 3)


def test_the_readmes_last_program_compares_a_function_with_the_archive(tmp_path):
    (tmp_path / "own.py").write_text(examples("README.md")[2])
    for text in (python(tmp_path, "own.py"), (tmp_path / "report.html").read_text("utf-8")):
        assert "baseline:cooperative-es (shipped)" in text


def test_the_readmes_scores_are_those_of_the_archive():
    suites = {
        "f1 to f5": [f"f{k}" for k in range(1, 6)],
        "f1 to f15": [f"f{k}" for k in range(1, 16)],
        "f1 to f15 without f4, f9 and f14": [f"f{k}" for k in range(1, 16) if k not in (4, 9, 14)],
        "CEC 2025 competition": [f"cec2025-f{k}" for k in range(1, 13)],
    }
    means = load_reference().groupby(["optimizer", "scenario"])[["e_bbc", "offline_error"]].mean()
    rows = re.findall(r"\| (.+) \| `(.+)`†? \| ([\d.]+) \| ([\d.]+) \|", section("README.md#scores-to-beat"))
    assert {suite for suite, *_ in rows} == set(suites)
    for suite, optimizer, *shown in rows:
        scores = means.loc[optimizer].loc[suites[suite]].apply(geometric_mean)
        assert [f"{score:#.3g}" for score in scores] == shown


def test_the_readmes_output_agrees_with_the_archives_runs_of_its_study():
    (output,) = examples("README.md", "text")
    rows = re.findall(r"^(\S+:\S+).*? ([\d.]+) +\[.* ([\d.]+)$", output, re.MULTILINE)
    runs = load_reference("environment", suite="quick")
    runs = runs.query("scenario == 'f1' and seed <= 11 and environment < 2")
    means = runs.groupby("optimizer")[["error", "offline_error"]].mean()
    scores = scores_on("quick")
    leaders = scores.groupby(lambda name: name.partition(":")[0]).idxmin()
    assert sorted(row[0] for row in rows) == sorted({"pymoo:GA", "nevergrad:TBPSA", *leaders})
    for optimizer, *shown in rows:
        assert list(map(float, shown)) == pytest.approx(list(means.loc[optimizer]), rel=1e-3)


def test_the_guide_to_choosing_leads_to_a_report_on_its_shortlist(tmp_path):
    (commands,) = examples("docs/choose.md", "sh")
    printed = shell(tmp_path, commands.replace("10000", "100").replace("101-107", "101-102 --jobs 1"))
    assert load_results(tmp_path / "shortlist").groupby("label").size().tolist() == [2, 2, 2]
    assert "nevergrad:TBPSA" in printed


def test_the_tutorial_leads_from_a_first_run_to_a_figure(tmp_path):
    (tmp_path / "tutorial.py").write_text("\n".join(examples("docs/tutorial.md")))
    printed = python(tmp_path, "tutorial.py")
    errors = [float(error) for error in re.findall(r"environment \d: error (\S+)", printed)]
    (score,) = re.findall(r"E_BBC of DE: (\S+)", printed)
    assert float(score) == pytest.approx(sum(errors) / 3, abs=0.1)
    runs = load_results(tmp_path / "results").groupby("label").size()
    assert runs.to_dict() == {"Short steps": 7, "Long steps": 7}
    for text in (printed, (tmp_path / "report.html").read_text("utf-8")):
        assert "baseline:cooperative-pso (shipped)" in text
    assert (tmp_path / "error.png").read_bytes().startswith(b"\x89PNG")


def test_the_runs_of_both_own_loops_are_stored_and_compared(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(*examples("docs/own-loop.md"), names := {})
    assert set(names["comparison"].summary.label) == {"my DE", "my (1+1)", "mQSO"}
    assert load_results("results").groupby("label").size().tolist() == [3, 3, 3]


def test_the_citation_names_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_the_examples_of_the_core_run(capsys):
    exec("".join(examples("docs/api.md")), {})
    *changes, score = (line.split() for line in capsys.readouterr().out.splitlines())
    assert [environment for environment, _ in changes] == ["0", "1", "2"]
    assert float(score[0]) == pytest.approx(sum(float(error) for _, error in changes) / 3)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, place in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not place or place in anchors(target), f"{path}#{place}"


def test_the_pages_that_the_code_names_exist():
    folders = ("gmpb_adapters", "core", "integrations", "benchmarks")
    files = (file for folder in folders for file in (ROOT / folder).rglob("*.py"))
    named = {page for file in files for page in re.findall(r"docs/[\w-]+\.md", file.read_text("utf-8"))}
    assert named
    assert [page for page in named if not (ROOT / page).exists()] == []
