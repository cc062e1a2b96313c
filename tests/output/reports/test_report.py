"""`gmpb report`, from stored runs to the terminal and the page."""

import base64
import math
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from gmpb_adapters import compare, get_scenario
from gmpb_adapters.basics.warning import ResultsWarning
from tests.output.reports.helpers import (
    ODD_LABELS,
    crossed,
    gmpb,
    ladder,
    made,
    refusal,
    series,
    short,
    stored,
)


class Page(HTMLParser):
    """What `gmpb report` makes of some runs: the terminal's full text, and the page's text and elements."""

    def __init__(self, runs, folder, *options):
        super().__init__()
        self.text, self.elements = "", []
        result = gmpb(
            "report", stored(runs, folder / "results"), "--out", folder / "report.html", "--full", *options
        )
        self.terminal = " ".join(result.stdout.split())
        self.feed((folder / "report.html").read_text(encoding="utf-8"))
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self.text += " " * (tag in ("td", "th", "li"))

    def handle_data(self, data):
        self.text += data

    def figures(self):
        """The texts in each figure, by its description."""
        found = {}
        for image in (attributes for tag, attributes in self.elements if tag == "img"):
            svg = ElementTree.fromstring(base64.b64decode(image["src"].partition(",")[2]))
            found[image["alt"]] = [element.text for element in svg.iterfind(".//{*}text")]
        return found


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("study")


@pytest.fixture(scope="module")
def study(folder):
    runs = ladder(["best", "middle", "worst"], [short(name) for name in ("f1", "f2", "f3")], seeds=7)
    return Page(runs, folder, "--figures", folder / "figures")


def test_the_summaries_are_in_the_terminal_and_on_the_page(study):
    # The errors of "best" are 1 + seed / 8, so their standard error is sqrt(28 / 6 / 7) / 8 = 0.102.
    assert "f1 best 1.500 ± 0.102 1.500 * f1 middle 3.000 ± 0.204 3.000 f1" in study.terminal
    assert "All rows: runs = 7" in study.terminal
    assert "f1 1.500 ± 0.102 1.500 (7) 3.000 ± 0.204 3.000 (7)" in study.text
    assert "f1 3.000 ± 0.204 3.000 (7) 6.000 ± 0.408 6.000 (7)" in study.text  # The offline error.
    assert sum(attributes.get("class") == "best" for _, attributes in study.elements) == 2 * 3


def test_the_tests_are_in_the_terminal_and_on_the_page(study):
    assert "best 1.00 6/0/0 middle 2.00 3/0/3 worst 3.00 0/0/6" in study.terminal
    assert "1. best 6/0/0 3/0/0 3/0/0 2. middle 3/0/3 0/0/3 3/0/0" in study.text
    assert "best middle 7 -1.500 +1.00 0.0156 0.0469 win" in study.text  # 2 / 2**7, and 3 times that
    for text in (study.terminal, study.text):
        assert "chi-square = 6.00, p = 0.0498" in text
        assert "all scenarios is not standard (change_frequency=4, environments=2)" in text


def test_the_scores_come_before_the_details(study):
    for text in (study.terminal, study.text):
        rows = re.search(
            r"best 1\.500 \[.*?\] 1\.00 \S 125000 middle 3\.000 \[.*?\] 2\.00 \[2\.00, 2\.00\]", text
        )
        assert rows.end() < text.index("has the lowest mean")


def test_each_indicator_has_its_own_winner_and_standings(tmp_path):
    page = Page(crossed([short()], 6), tmp_path)
    for text in (page.terminal, page.text):
        assert re.findall(r"(\w) has the lowest mean (.*?) on f1\. It is significantly", text) == [
            ("a", "E_BBC"),
            ("b", "offline error"),
        ]
    assert re.findall(r"(\w) 1\.00 1/0/0", page.terminal) == ["a", "b"]
    assert re.findall(r"1\. a (\S+)", page.text) == ["1/0/0", "0/0/1"]
    assert re.findall(r"a b 6 \S+ \S+ \S+ \S+ (\w+)", page.text) == ["win", "loss"]


def test_only_a_win_against_each_rival_is_called_better_than_every_other():
    clear = {"a": range(1, 9), "b": range(11, 19), "c": range(21, 29)}
    close = clear | {"b": [2, 1.1, 4, 3.2, 6, 5.3, 8, 7.6]}

    def summary(*rows):
        runs = [series(name, row[name], short(f"f{k}")) for k, row in enumerate(rows, 1) for name in row]
        return compare([run for each in runs for run in each]).to_text(full=True)

    assert "on f1. The tests do not show that it is better than every other optimizer there." in summary(
        close
    )
    assert "on f1. It is significantly better than every other optimizer there." in summary(clear)
    assert "all scenarios. It is significantly better than every other optimizer on f2." in summary(
        close, clear
    )
    assert "every other optimizer that has values on f2." in summary(
        close, {"a": clear["a"], "c": clear["c"]}
    )


def test_reasons_that_differ_only_in_a_count_of_seeds_are_said_once():
    comparison = compare(series("a", [1] * 8) + series("b", [1] * 7 + [2]) + series("c", [1] * 4 + [3] * 4))
    reason = "the scores differ on only 1 to 4 seeds, and a test needs 7 with the correction for 3 tests."
    assert f"There is no verdict in 3 of 3 comparisons: {reason}" in comparison.to_text(full=True)
    assert f"There is no verdict in 3 comparisons: {reason}" in str(comparison)
    assert f"There is no test of significance: {reason}" in comparison.to_latex()


def test_the_two_parts_are_given_with_a_sentence_on_the_larger(tmp_path):
    runs = [made("a", 10, 1, short(f"f{k}"), wrong_peak=part) for k, part in ((1, 1), (2, 8), (3, 7))]
    page = Page([*runs, made("b", 4, wrong_peak=1), made("c", 0), made("d", math.inf)], tmp_path)
    assert "f1 a 10.00 1.000 9.000 f1 b 4.000 1.000 3.000" in page.terminal
    assert "f1 1.000 + 9.000 1.000 + 3.000 0 + 0" in page.text
    for text in (page.terminal, page.text):
        assert (
            "a loses more to the wrong peak on f2, f3 (70% to 80% of its E_BBC), "
            "and more to an unrefined peak on f1 (90% of its E_BBC). "
            "b loses more to an unrefined peak on f1 (75% of its E_BBC). "
            "c loses the same to both parts on f1."
        ) in text


def test_factors_and_any_indicator_get_their_figures(tmp_path):
    runs = [
        made(f"test:a(size={size})", size, 1, short("cec2025-f2", peaks=p)) for size in (1, 9) for p in (3, 4)
    ]
    page = Page(runs, tmp_path, "--indicator", "miss_rate(target=5)", "--figures", tmp_path / "figures")
    title = "Miss rate (target 5)"
    assert {f"{title} against peaks", f"{title} against size"} <= set(page.figures())
    assert "peaks=3 0 0 (1) 1.000 1.000 (1)" in page.text
    assert "share of environments that end with an error above 5" in page.text
    assert (tmp_path / "figures" / "factor-peaks-miss_rate_target_5.pdf").exists()


def test_a_figures_file_has_the_scenarios_short_name(tmp_path):
    scenarios = [short("f5", environments=1, peaks=p) for p in (3, 4)]
    compare(ladder("a", scenarios, 1), indicators="e_bbc").to_html(figures=tmp_path)
    assert {path.name for path in tmp_path.glob("error*")} == {"error-peaks_3.pdf", "error-peaks_4.pdf"}


def test_an_older_figure_that_is_not_drawn_again_is_named(tmp_path):
    (tmp_path / "ranks-e_bbc.pdf").touch()
    with pytest.warns(ResultsWarning, match=r"not of this export: ranks-e_bbc\.pdf\.$"):
        compare(made("a", 1, 1, short("f5", environments=1)), indicators="e_bbc").to_html(figures=tmp_path)


def test_the_page_opens_with_the_verdict_and_one_figure_and_folds_the_rest(study):
    tags = [tag for tag, _ in study.elements]
    opening = tags[: tags.index("details")]
    assert (opening.count("img"), opening.count("table")) == (1, 0)
    assert not any("open" in attributes for _, attributes in study.elements)
    assert (
        "Moving Peaks Benchmark By E_BBC, best has the best score, 1.500, and is significantly" in study.text
    )


def test_every_figure_is_on_the_page_and_in_a_pdf(study, folder):
    stems = ["ranks-e_bbc", "ranks-offline_error", "overview-e_bbc", "overview-offline_error"]
    stems += ["scores-e_bbc", "scores-offline_error"]
    stems += [
        f"{kind}-f{number}"
        for kind in ("boxes", "error", "recovery", "parts", "groups")
        for number in (1, 2, 3)
    ]
    assert len(study.figures()) == len(stems)
    stems.append("diagnosis")  # The page has it as a table.
    assert all((folder / "figures" / f"{stem}.pdf").read_bytes().startswith(b"%PDF") for stem in stems)


def test_the_page_refers_to_nothing_outside_itself(study):
    links = [link for _, found in study.elements for key, link in found.items() if key in ("src", "href")]
    anchors = {f"#{found['id']}" for _, found in study.elements if "id" in found}
    assert {link for link in links if not link.startswith("data:")} <= anchors
    assert "url(" not in study.text  # The text includes the style sheet.


def test_many_optimizers_get_a_row_each(tmp_path):
    page = Page([*ladder("abcdef", [short()], 1), made("g", 9, scenario=short("f2"))], tmp_path)
    assert "Optimizer f1 f2 a 1.125 1.125 (1) no runs b 2.250 2.250 (1) no runs" in page.text
    assert "g no runs 9.000 9.000 (1)" in page.text


def test_a_label_stays_text(tmp_path):
    page = Page(ladder(ODD_LABELS, [short(name="<b>$x$</b>")], seeds=1), tmp_path)
    assert not {"script", "b"} & {tag for tag, _ in page.elements}
    for label in ODD_LABELS:
        assert label in page.text
        assert label in page.terminal
        assert all(
            label.replace(" ", "") in "".join(texts).replace(" ", "") for texts in page.figures().values()
        )
    assert len(page.figures()) == 9


@pytest.mark.parametrize(
    ("runs", "statements"),
    [
        (series("a", [1, 2]) + series("b", [3, 4]), ["2 seeds in common, and a test needs 6"]),
        (
            [run for name in "abc" for run in series(name, [0] * 8)],
            ["the scores are equal on every seed", "all optimizers tie on every scenario"],
        ),
        (
            [made("a", 1, seed=1), made("b", 2, seed=2)],
            ["a lacks 1 run that others have: f1, seed 2", "on no scenario do all optimizers share a seed"],
        ),
        (series("a", [1] * 6) + series("b", [math.inf] * 6), ["an error is infinite"]),
    ],
    ids=["few seeds", "all ties", "missing runs", "infinite"],
)
def test_without_grounds_for_a_test_the_report_says_so_and_shows_none(runs, statements, tmp_path):
    page = Page(runs, tmp_path)
    for text in (page.terminal, page.text):
        assert all(statement in text for statement in statements)
        assert not {"nan", "wins/ties/losses"} & set(text.lower().split())
        assert "Friedman's test over" not in text
    assert "Effect size" not in page.text


def test_a_single_run_of_one_environment_has_a_report(tmp_path):
    page = Page([made("a", 2, scenario=short(environments=1, change_frequency=1))], tmp_path)
    assert "f1 a 1 2.000 2.000" in page.terminal
    assert "no recovery after a change can be shown" in page.text


@pytest.mark.parametrize("others", [0, 1])
def test_the_standard_is_claimed_only_if_no_run_is_missing(others, tmp_path):
    runs = series("a", range(1, 32), get_scenario("f1")) + series("b", [1] * others, get_scenario("f1"))
    assert ("has its standard setting and 31 seeds" in Page(runs, tmp_path).text) == (not others)


def test_bad_usage_is_refused_and_harms_no_file(tmp_path):
    assert "there is no folder" in refusal("report", tmp_path / "absent")
    assert "holds no results" in refusal("report", tmp_path)
    (run_file,) = stored([made("pymoo:DE", 1)], tmp_path).iterdir()
    content = run_file.read_bytes()
    assert "is a folder" in refusal("report", tmp_path, "--out", tmp_path)
    assert "named like the file of a run" in refusal("report", tmp_path, "--out", run_file)
    assert "pymoo:DE" in refusal("report", tmp_path, "--control", "pymoo:ED", "--out", tmp_path / "r.html")
    assert list(tmp_path.iterdir()) == [run_file]
    assert run_file.read_bytes() == content


def test_the_page_names_every_version_that_made_the_runs_as_text(tmp_path):
    runs = [made("a", 1), made("b", 2, versions={"numpy": "2.4", "<b>own": "1\x1b"})]
    page = Page(runs, tmp_path)
    assert r"Your runs were made with numpy 2.0 and 2.4, processor Z80, <b>own 1\x1b." in page.text
