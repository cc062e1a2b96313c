"""The tables for a paper."""

import shutil
import subprocess

import pytest

from gmpb_adapters import compare
from gmpb_adapters.reports.exports.latex_text import MATHEMATICS, beyond_pdflatex, escape
from gmpb_adapters.storage import ResultsWarning
from tests.reports.helpers import ODD_LABELS, gmpb, ladder, made, series, short, stored


@pytest.fixture
def export(tmp_path):
    return lambda runs, *options: gmpb("export", stored(runs, tmp_path / "results"), *options)


def test_latex_marks_the_best_of_each_scenario(export):
    runs = series("a", [1, 3]) + series("b", [4, 8])
    runs += series("a", [2e5, 4e5], short("f2")) + series("b", [1, 1], short("f2"))
    text = export(runs, "--format", "latex", "--indicator", "e_bbc").stdout
    assert text.count(r"\begin{table}") == 1
    assert r"f1 & $\mathbf{2.000 \pm 1.000}$ & $6.000 \pm 2.000$ \\" in text
    assert r"f2 & $3.000\cdot 10^{5} \pm 1\cdot 10^{5}$ & $\mathbf{1.000 \pm 0}$ \\" in text
    assert "of 2 runs" in text
    assert r"is not standard (change\_frequency=4, environments=2)" in text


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
    rows = {
        cells[0]: cells[1:] for line in text.splitlines() if (cells := line.removesuffix(r" \\").split(" & "))
    }
    assert rows["Scenario"] == ["better", "ours", "alike", "worse"]
    assert [cell.partition("$$")[2] for cell in rows["f1"]] == ["^{+}$", "", r"^{\approx}$", "^{-}$"]
    assert rows["Wins/ties/losses"] == ["1/0/0", "control", "0/1/0", "0/0/1"]
    assert rows["Mean rank"] == ["1.00", "2.00", "3.00", "4.00"]
    assert r"\label{t-e-bbc}" in text


def test_without_a_control_the_marks_refer_to_the_first_optimizer():
    text = compare(ladder("ab", [short()], 6), optimizers=["b", "a"]).to_latex()
    assert r"Wins/ties/losses & control & 1/0/0 \\" in text
    assert "significantly better than b," in text


def test_greek_becomes_mathematics_and_another_script_gets_a_warning():
    assert escape("(μ+λ)-ES") == r"(\ensuremath{\mu}+\ensuremath{\lambda})-ES"
    assert escape("Ω ω") == r"\ensuremath{\Omega} \ensuremath{\omega}"
    with pytest.warns(ResultsWarning, match="pdflatex cannot print 差, 分"):
        compare(made("a", 1, label="差分 é")).to_latex()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_pdflatex_compiles_ten_optimizers_by_15_scenarios_and_every_character_that_gets_no_warning(tmp_path):
    labels = [*ODD_LABELS, "(μ+λ)-ES", "pymoo:DE(CR=0.9,pop_size=50)", "* x,,y", "Müller's", "ΔΑΣ²"]
    compare(ladder(labels, [short(f"f{k}") for k in range(1, 16)], 11)).to_latex(tmp_path / "tables.tex")
    letters = [chr(code) for code in range(0xA1, 0x2100) if not beyond_pdflatex(chr(code))]
    body = r"\input{tables}" + escape(" ".join([*letters, *MATHEMATICS]))
    document = (
        rf"\documentclass{{article}}\usepackage{{booktabs,graphicx}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "paper.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert not any(words in done.stdout for words in ("Overfull", "too large", "multiply defined"))
