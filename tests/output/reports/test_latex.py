"""The tables for a paper."""

import itertools
import math
import re
import shutil
import subprocess

import pytest

from gmpb_adapters import compare, get_scenario
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.output.reports.exports.latex_text import MATHEMATICS, beyond_pdflatex, escape
from tests.output.reports.helpers import ODD_LABELS, crossed, gmpb, ladder, made, series, short, stored


@pytest.fixture
def export(tmp_path):
    return lambda runs, *options: gmpb("export", stored(runs, tmp_path / "results"), *options)


def tables(text):
    """The cells of each table, by its label and the name of the row."""
    found = {}
    for label, body in re.findall(r"\\label\{(.*?)\}.*?\\toprule\n(.*?)\\bottomrule", text, re.DOTALL):
        rows = (line.removesuffix(r" \\").split(" & ") for line in body.splitlines() if line != r"\midrule")
        found[label.removeprefix("tab:gmpb-")] = {name: cells for name, *cells in rows}
    return found


def notes(text):
    return re.findall(r"\\raggedright (.*)\\par\}", text)


def pdflatex(folder, body, options=""):
    preamble = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs,graphicx}}"
    (folder / "paper.tex").write_text(
        rf"{preamble}\begin{{document}}{body}\end{{document}}", encoding="utf-8"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert not any(words in done.stdout for words in ("Overfull", "too large", "multiply defined")), (
        done.stdout
    )


def test_latex_marks_the_best_of_each_scenario(export):
    runs = series("a", [1, 3]) + series("b", [4, 8])
    runs += series("a", [2e5, 4e5], short("f2")) + series("b", [1, 1], short("f2"))
    text = export(runs, "--format", "latex", "--indicator", "e_bbc").stdout
    assert text.count(r"\begin{table}") == 1
    assert r"f1 & $\mathbf{2.000 \pm 1.000}$ & $6.000 \pm 2.000$ \\" in text
    assert r"f2 & $3.000\cdot 10^{5} \pm 1\cdot 10^{5}$ & $\mathbf{1.000 \pm 0}$ \\" in text
    assert "of 2 runs" in text
    assert r"(change\_frequency=4, environments=2) on native" in text


def test_latex_shows_missing_runs(export):
    text = export(
        [*series("a", [1, 3]), made("b", 4), made("b", 5, 1, short("f2"))], "--format", "latex"
    ).stdout
    assert r"f1 & $\mathbf{2.000 \pm 1.000}$ (2) & $4.000$ (1) \\" in text
    assert r"f2 & -- & $5.000$ (1) \\" in text


def test_latex_over_several_tables_marks_only_the_best_of_all(export):
    text = export(ladder("abcdef", [short()], 1), "--format", "latex", "--indicator", "e_bbc").stdout
    assert (text.count(r"\begin{table}"), text.count(r"\mathbf")) == (2, 1)


def test_a_label_stays_text_in_latex(export):
    label = r"[\input{x}] 5% $a_b^c$ & #1 ~ <|> --"
    escaped = (
        r"{[}\textbackslash{}input\{x\}{]} 5\% \$a\_b\textasciicircum{}c\$ \& \#1 \textasciitilde{} "
        r"\textless{}\textbar{}\textgreater{} -{}-"
    )
    assert escape(label) == escaped
    assert escape("Holm's 's'") == r"Holm's \textquotesingle{}s\textquotesingle{}"
    text = export([made("a", 1, scenario=short(name=label), label=label)], "--format", "latex").stdout
    assert r"\textbackslash{}input\{x\}" in text
    assert r"\input" not in text


def test_marks_and_last_rows_compare_each_optimizer_with_the_control():
    errors = {
        "ours": [10] * 8,
        "better": range(1, 9),
        "worse": range(11, 19),
        "alike": [9, 12, 7, 14, 5, 16, 3, 18],
    }
    runs = [run for name in errors for run in series(name, errors[name])]
    text = compare(runs, ["better", "ours", "alike", "worse"], control="ours").to_latex(
        indicator="e_bbc", label="t"
    )
    rows = tables(text)["t-e-bbc"]
    assert rows["Scenario"] == ["better", "ours", "alike", "worse"]
    assert [cell.partition("$$")[2] for cell in rows["f1"]] == ["^{+}$", "", r"^{\approx}$", "^{-}$"]
    assert rows["Wins/ties/losses"] == ["1/0/0", "control", "0/1/0", "0/0/1"]
    assert rows["Mean rank"] == ["1.00", "2.00", "3.00", "4.00"]
    assert notes(text) == [
        r"Bold marks the lowest mean on shared seeds. $+$, $\approx$, $-$: significantly better than ours, "
        "no significant difference, significantly worse (paired Wilcoxon test at 0.05, Holm's correction "
        "over the tests against it per scenario). A score is the geometric mean of the means, with a "
        "bootstrap interval over seeds."
    ]
    assert rows["Ratio to the control"] == ["$0.450$", "$1.00$", "$1.05$", "$1.45$"]


def test_without_a_control_the_marks_refer_to_the_first_optimizer():
    text = compare(ladder("ab", [short()], 6), optimizers=["b", "a"]).to_latex()
    assert r"Wins/ties/losses & control & 1/0/0 \\" in text
    assert "significantly better than b," in text
    assert "Holm's correction over all pairs per scenario" in text


def test_each_indicator_has_its_own_bold_marks_ranks_and_scores():
    text = compare(crossed([short(peaks=p) for p in (3, 4)], 6)).to_latex()
    found = tables(text)
    assert found["e-bbc"]["peaks=3"] == [r"$\mathbf{1.438 \pm 0.095}$", r"$3.438 \pm 0.095$$^{-}$"]
    assert found["offline-error"]["peaks=3"] == [r"$9.875 \pm 0.191$", r"$\mathbf{5.875 \pm 0.191}$$^{+}$"]
    assert [
        found["offline-error"][row] for row in ("Wins/ties/losses", "Mean rank", "Ratio to the best")
    ] == [
        ["control", "2/0/0"],
        ["2.00", "1.00"],
        ["$1.68$", "$1.00$"],
    ]
    for indicator in ("e-bbc", "offline-error"):
        assert found[f"{indicator}-by-peaks"]["3"] == found[indicator]["peaks=3"]
    assert re.findall(r"\\caption\{(.*)\}", text) == [
        rf"{title}{subject} (f1, change\_frequency=4, environments=2) on native instances: "
        r"mean $\pm$ standard error of 6 runs."
        for title in (r"$E_{\mathrm{BBC}}$", "Offline error")
        for subject in ("", " against peaks")
    ]
    assert notes(text)[3] == r"The reactions and notes of Table~\ref{tab:gmpb-offline-error} apply."


def test_the_scores_end_the_table():
    runs = series("a", [1, 3]) + series("b", [4, 4], seconds=2)
    runs += series("a", [8, 8], short("f2")) + series("b", [30, 42], short("f2"), seconds=2)
    comparison = compare(runs, indicators="e_bbc")
    a, b = comparison.scores.itertuples()
    assert list(tables(comparison.to_latex())["e-bbc"].items())[-5:] == [
        ("Score", ["$4.000$", "$12.00$"]),
        (r"95\% interval", [f"$[{each.low:#.4g}, {each.high:#.4g}]$" for each in (a, b)]),
        ("Ratio to the best", ["$1.00$", "$3.00$"]),
        (r"Its 95\% interval", ["--", f"$[{b.ratio_low:#.3g}, {b.ratio_high:.3g}]$"]),
        (r"\ensuremath{\mu}s per evaluation", ["$125000$", "$250000$"]),
    ]
    assert "bootstrap interval" in notes(comparison.to_latex())[0]
    assert "score is the geometric mean" in notes(comparison.to_latex())[0]


def test_a_cell_is_the_mean_and_one_optimizer_has_no_ratio():
    rows = tables(compare(series("a", [1, 2, 9])).to_latex())["e-bbc"]
    assert rows["f1"] == [r"$4.000 \pm 2.517$"]  # The variance is 19, and sqrt(19 / 3) = 2.517.
    assert not any(name.startswith(("Ratio", "Its")) for name in rows)


def test_the_notes_are_text_and_stand_inside_the_float():
    runs = [*ladder(["50%", "b"], [short()], 6), made("test:optimizer2", 1, 1, short("f2"), label="b")]
    text = compare(runs, indicators="error_after(share=0.1)").to_latex()
    assert text.endswith("\\par}\n\\end{table}\n")
    assert not re.search(r"(?<!\\)[%_]", notes(text)[0])
    assert all(words in notes(text)[0] for words in ("Bold marks", r"than 50\%,", r"after 10\% is the mean"))


def test_a_factor_names_what_is_held_once():
    def by_peaks(*scenarios):
        text = compare(ladder("a", scenarios, 1), indicators="e_bbc").to_latex()
        return text.partition("against peaks")[2].partition(r"\bottomrule")[0]

    around_a_base = by_peaks(
        *(short("cec2025-f2", **each) for each in ({}, {"peaks": 3}, {"shift_severity": 3}))
    )
    assert around_a_base.count("cec2025-f2") == 1
    aside = by_peaks(short(), *(short(peaks=p, shift_severity=3) for p in (3, 4)))
    assert r"\itshape shift\_severity=3" in aside
    assert by_peaks(*(get_scenario(f"cec2025-f{k}") for k in (1, 2))).startswith(" on native instances")


def test_a_caption_gives_every_setting_that_its_table_leaves_out():
    changes = ({}, {"peaks": 3}, {"peaks": 4}, {"weight": 1}, {"change_frequency": 8})
    text = compare(ladder("a", [short(**each) for each in changes], 1), indicators="e_bbc").to_latex()
    captions = dict(re.findall(r"\\caption\{\S+( against \S+|) \((.*)\) on native", text))
    usual = r"f1, environments=2, change\_frequency=4 unless stated"
    assert captions == {"": usual, " against peaks": usual, " against weight": usual} | {
        r" against change\_frequency": "f1, environments=2"
    }


@pytest.mark.parametrize(("control", "mark"), [("other", ""), ("test:a(size=4)", "$^{-}$")])
def test_bold_and_marks_refer_only_to_optimizers_that_the_table_shows(control, mark):
    errors = {"other": 1, "test:a(size=4)": 2, "test:a(size=9)": 3}
    runs = [run for name, error in errors.items() for run in series(name, [error] * 8)]
    text = compare(runs, control=control, indicators="e_bbc").to_latex()
    (best,), (worse,) = (tables(text)["e-bbc-by-size"][size] for size in "49")
    assert best.startswith(r"$\mathbf{2")
    assert worse.startswith("$3")
    assert ("^" in best, worse.split("$", 2)[2]) == (False, mark)
    assert ("because it does not show other" in notes(text)[1]) == (not mark)


def test_a_single_run_claims_no_interval_ratio_rank_or_test():
    text = compare(made("a", math.inf), indicators="e_bbc").to_latex()
    assert list(tables(text)["e-bbc"].items())[:4] == [
        ("Scenario", ["a"]),
        ("Reaction", ["none"]),
        ("f1", [r"$\infty$"]),
        ("Score", [r"$\infty$"]),
    ]
    assert len(tables(text)["e-bbc"]) == 5
    assert "of 1 run." in text
    assert "a has an infinite error" in text
    assert not any(word in text for word in ("Bold", "Wilcoxon", "no test", "no mark", "is the mean, over"))


def test_the_notes_say_why_a_mean_has_no_mark():
    runs = (
        series("a", range(1, 9))
        + series("b", range(2, 10))
        + series("c", [5, 6])
        + series("a", [1], short("f2"))
    )
    text = compare(runs, indicators="e_bbc").to_latex()
    rows = tables(text)["e-bbc"]
    assert [cell.partition(" (")[2] for cell in rows["f1"]] == ["8)", "8)$^{-}$", r"2)$^{\phantom{+}}$"]
    assert rows["Wins/ties/losses"] == ["control", "0/0/1", "--"]
    assert "standard error (number of runs)." in text
    assert (
        "Some means have no mark: the optimizers have 2 seeds in common, and a test needs 7 with the "
        "correction for 3 tests."
    ) in text
    assert "The ranks leave out f2" in text
    assert (
        "There is no test of significance: the optimizers have 2 seeds"
        in compare(runs, ["c", "b"]).to_latex()
    )


def test_a_pair_without_the_control_gives_no_reason():
    runs = series("a", range(1, 9)) + series("b", range(2, 10)) + series("c", range(2, 10))
    assert "no mark" not in compare(runs).to_latex()


def test_without_shared_seeds_there_is_no_score_and_no_word_of_one():
    text = compare([made("a", 1, 1), made("b", 2, 2)], indicators="e_bbc").to_latex()
    assert list(tables(text)["e-bbc"]) == ["Scenario", "Reaction", "f1"]
    assert "geometric" not in text
    assert text.count(r"\midrule") == 2


def test_costs_from_different_machines_are_not_compared_silently():
    runs = [made(name, 1, versions={"processor": name}) for name in "ab"]
    assert "different machines" in notes(compare(runs).to_latex())[0]


def test_each_row_names_its_generator_if_the_caption_cannot():
    scenarios = [short("cec2025-f1", label="one"), short("cec2025-f2", generator="edolab-python")]
    text = compare(ladder("a", scenarios, 1), indicators="e_bbc").to_latex()
    assert r"\caption{$E_{\mathrm{BBC}}$ (change\_frequency=4, environments=2): mean" in text
    assert "one (native) &" in text
    assert text.partition(r"\bottomrule")[0].count("edolab-python") == 1


def test_any_indicator_gets_a_table_with_a_label_and_its_definition():
    indicators = ["miss_rate(target=1.5)", "miss_rate(target=15)"]
    text = compare(series("a", [1, 2]), indicators=indicators).to_latex()
    assert {label: rows["f1"] for label, rows in tables(text).items()} == {
        "miss-rate-target-1-5": [r"$0.5000 \pm 0.5000$"],
        "miss-rate-target-15": [r"$0 \pm 0$"],
    }
    assert "end with an error above 15" in notes(text)[1]
    own = compare(made("a", 1), indicators={"x_1": lambda run: -2e-7, "x 1": lambda run: 0}).to_latex()
    assert r"\caption{x\_1 (f1," in own
    assert [(label, *rows["f1"]) for label, rows in tables(own).items()] == [
        ("x-1", r"$-2.000\cdot 10^{-7}$"),
        ("x-1:2", "$0$"),
    ]


def test_a_grid_has_a_section_for_each_value_of_the_other_factor():
    settings = [(p, s, short(peaks=p, shift_severity=s)) for p in (10, 5) for s in (1, 2)]
    runs = [made("a", p + s, 1, scenario) for p, s, scenario in settings]
    alone = tables(compare(runs).to_latex())["e-bbc-by-peaks"]
    assert list(alone.items()) == [
        ("peaks", [r"shift\_severity=1", r"shift\_severity=2"]),
        (r"\multicolumn{3}{l}{\itshape a}", []),
        ("5", ["$6.000$", "$7.000$"]),
        ("10", ["$11.00$", "$12.00$"]),
    ]
    text = compare([*runs, made("b", 99, 1, settings[0][2])]).to_latex()
    assert (
        "peaks & a & b \\\\\n\\midrule\n"
        "\\multicolumn{3}{l}{\\itshape shift\\_severity=1} \\\\\n"
        "5 & $6.000$ & -- \\\\\n10 & $\\mathbf{11.00}$ & $99.00$ \\\\\n\\midrule\n"
        "\\multicolumn{3}{l}{\\itshape shift\\_severity=2} \\\\\n"
        "5 & $7.000$ & -- \\\\\n10 & $12.00$ & -- \\\\\n\\bottomrule"
    ) in text
    later = compare([*runs, made("b", 99, 1, settings[1][2])]).to_latex()
    assert tables(later)["e-bbc-by-peaks"]["10"] == [r"$\mathbf{12.00}$", "$99.00$"]


def test_sweeps_over_other_values_do_not_share_their_rows():
    settings = [(5, 1), (10, 1), (5, 2), (20, 2)]
    text = compare([made("a", p + s, 1, short(peaks=p, shift_severity=s)) for p, s in settings]).to_latex()
    rows = tables(text)["e-bbc-by-peaks"]
    assert (rows["peaks"], rows["10"], rows["20"]) == (["a"], ["$11.00$"], ["$22.00$"])


def test_an_option_has_a_row_for_each_value():
    text = compare([made(f"test:a(size={size})", 1 / size) for size in (20, 4)]).to_latex()
    assert list(tables(text)["e-bbc-by-size"].items()) == [
        ("size", ["test:a"]),
        ("4", ["$0.2500$"]),
        ("20", [r"$\mathbf{0.05000}$"]),
    ]


def test_a_table_too_large_for_a_page_keeps_every_cell_once():
    scenarios = [short("cec2025-f2", peaks=p) for p in range(11, 61)]
    runs = [made(f"o{k}", 100 * k + each.peaks[0], 1, each) for k in range(1, 8) for each in scenarios]
    text = compare(runs, indicators="e_bbc").to_latex()
    for corner, prefix in (("Scenario", "peaks="), ("peaks", "")):
        cells = [
            (name, column, re.search(r"\d+", cell)[0])
            for rows in tables(text).values()
            if corner in rows
            for name, row in rows.items()
            if re.fullmatch(rf"{prefix}\d+", name)
            for column, cell in zip(rows[corner], row, strict=True)
        ]
        expected = [(f"{prefix}{p}", f"o{k}", str(100 * k + p)) for k in range(1, 8) for p in range(11, 61)]
        assert sorted(cells) == sorted(expected)
    assert max(map(len, tables(text).values())) <= 40
    assert len(notes(text)) == 2
    numbered = re.findall(r"\\begin\{table\*\}.*?\((\d)/4\)\.\}", text, re.DOTALL)
    assert numbered[-4:] == list("1234")


def test_a_section_that_fits_on_a_page_is_not_cut():
    scenarios = [short(peaks=p, shift_severity=s) for p in range(1, 16) for s in (1, 2, 3)]
    found = tables(compare(ladder("ab", scenarios, 1), indicators="e_bbc").to_latex())
    headings = [
        [name[-2] for name in found[label] if "itshape" in name] for label in found if "peaks" in label
    ]
    assert headings == [["1", "2"], ["3"]]


def test_long_notes_follow_the_table_whole():
    runs = [made("a", 1, generator_version=100 + k) for k in range(30)]
    text = compare(runs, indicators="e_bbc").to_latex()
    assert text.rpartition(r"\end{table}")[2].count("Some instances") == text.count("Some instances") == 30


def test_each_column_says_how_its_optimizer_met_a_change():
    runs = [
        made("a", 1, reaction="diversify(share=0.5)"),
        made("b", 1, reaction="my_own", detection="sentinel"),
    ]
    rows = tables(compare(runs, ["b", "a"]).to_latex())["e-bbc"]
    assert rows["Reaction"] == [r"my\_own", r"\begin{tabular}[t]{@{}r@{}}diversify\\(share=0.5)\end{tabular}"]
    assert rows["Detection"] == ["sentinel", "informed"]


def test_a_factors_table_keeps_the_order_asked_for_where_its_first_sweep_lacks_an_optimizer():
    runs = [made("a", 1, 1, short(peaks=p, shift_severity=s)) for p in (3, 4) for s in (1, 2)]
    runs += [made("b", 1, 1, short(peaks=p, shift_severity=2)) for p in (3, 4)]
    assert tables(compare(runs, ["b", "a"]).to_latex())["e-bbc-by-peaks"]["peaks"] == ["b", "a"]


def test_the_note_stays_short_beside_all_shipped_runs_and_explains_a_scenarios_label():
    scenarios = [get_scenario("f1", environments=2, label="Easy"), get_scenario("f7", environments=2)]
    note, _ = notes(compare(ladder(["mine"], scenarios, 11), reference="all").to_latex())
    assert len(note.split()) <= 150
    assert "Easy is f1." in note


def test_a_label_that_latex_cannot_take_is_refused():
    with pytest.raises(ValueError, match="a LaTeX label has only letters"):
        compare(made("a", 1)).to_latex(label="tab:é")


def test_greek_becomes_mathematics_and_another_script_gets_a_warning():
    assert escape("(μ+λ)-ES") == r"(\ensuremath{\mu}+\ensuremath{\lambda})-ES"
    assert (
        escape("\N{GREEK CAPITAL LETTER ALPHA}\N{GREEK SMALL LETTER OMICRON}")
        == r"\ensuremath{\mathrm{A}}\ensuremath{o}"
    )
    assert escape("Ω ω") == r"\ensuremath{\Omega} \ensuremath{\omega}"
    with pytest.warns(ResultsWarning, match="pdflatex cannot print 差, 分"):
        compare(made("a", 1, label="差分 é")).to_latex()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_pdflatex_compiles_ten_optimizers_by_15_scenarios_and_every_character_that_gets_no_warning(tmp_path):
    labels = [*ODD_LABELS, "(μ+λ)-ES", "pymoo:DE(CR=0.9,pop_size=50)", "* x,,y", "Müller's", "ΔΑΣ²"]
    compare(ladder(labels, [short(f"f{k}") for k in range(1, 16)], 11)).to_latex(tmp_path / "tables.tex")
    letters = [chr(code) for code in range(0xA1, 0x2100) if not beyond_pdflatex(chr(code))]
    pdflatex(tmp_path, r"\input{tables}" + escape(" ".join([*letters, *MATHEMATICS])))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("options", ["12pt", "twocolumn"])
def test_a_large_sweep_fits_the_pages(options, tmp_path):
    settings = itertools.product(range(3, 8), range(1, 6), (4, 8, 12))
    scenarios = [short("cec2025-f2", peaks=p, shift_severity=s, change_frequency=f) for p, s, f in settings]
    runs = ladder([f"{'x' * 80}{k}" for k in range(6)], scenarios, 1)
    pdflatex(tmp_path, compare(runs).to_latex(), options)
