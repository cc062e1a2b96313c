"""A comparison from Python."""

import io
import os
import subprocess
import sys
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
from matplotlib.figure import Figure

from gmpb_adapters import compare
from gmpb_adapters.output.files import PAGE_HEAD
from tests import warm
from tests.output.reports.helpers import gmpb, ladder, made, series, short, stored

RUNS = ladder([r"$\frac{$", "b", "c"], [short(name) for name in ("f1", "f2", "f3")], 7)


@pytest.fixture(scope="module")
def comparison():
    return compare(RUNS)


@pytest.mark.parametrize("table", ["summary", "tests", "ranks"])
def test_a_table_equals_its_csv_export(comparison, table, tmp_path):
    exported = pd.read_csv(io.StringIO(gmpb("export", stored(RUNS, tmp_path), "--table", table).stdout))
    frame = getattr(comparison, table)
    assert list(frame.columns) == list(exported.columns)
    numbers = frame.select_dtypes("number").columns
    pd.testing.assert_frame_equal(frame[numbers], exported[numbers])


def test_the_ranks_carry_the_record(comparison):
    rows = comparison.ranks.query("indicator == 'e_bbc'")[["mean_rank", "wins", "ties", "losses"]]
    assert rows.values.tolist() == [[1, 6, 0, 0], [2, 3, 0, 3], [3, 0, 0, 6]]


def test_one_optimizer_has_a_table_of_tests_without_rows(comparison):
    tests = compare(made("a", 1)).tests
    assert (len(tests), list(tests.columns)) == (0, list(comparison.tests.columns))


def test_a_notebook_gets_the_errors_and_no_style_that_leaks(comparison):
    html = comparison._repr_html_()
    assert "<strong>1.500 ± 0.102</strong>" in html
    assert not any(words in html for words in ("<html", "body {", "<img"))


def test_a_lowest_mean_is_called_a_win_only_where_the_tests_say_so():
    runs = series("a", range(1, 7)) + series("b", range(11, 23, 2))
    runs += series("a", [1, 9] * 3, short("f2")) + series("b", [9, 2] * 3, short("f2"))
    runs += series("a", [5], short("f3")) + series("b", [4], short("f3"))
    text = compare(runs).to_text(full=True)
    assert (
        "a has the lowest mean E_BBC on f1, f2. It is significantly better than every other optimizer on f1."
        in text
    )
    assert "b has the lowest mean E_BBC on f3. The tests do not show" in text


@pytest.mark.parametrize(
    "arguments", [("error", "f1"), ("recovery", "f2"), ("boxes", "f3"), ("overview",), ("ranks",)]
)
def test_a_figure_can_be_restyled_and_saved_later_with_fonts_that_publishers_take(comparison, arguments):
    figure, file = comparison.plot(*arguments), io.BytesIO()
    assert isinstance(figure, Figure)
    figure.axes[0].set_title("Mine")
    figure.savefig(file, format="pdf")
    assert b"/FontFile2" in file.getvalue()
    assert b"/Type3" not in file.getvalue()


def test_a_figure_follows_the_users_settings_and_leaves_them_as_they_were(comparison):
    with matplotlib.rc_context({"font.size": 14}):
        before = dict(matplotlib.rcParams.copy())
        figure = comparison.plot()
        assert dict(matplotlib.rcParams.copy()) == before
    assert figure.axes[0].yaxis.label.get_fontsize() == 14
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"kind": "recovry"}, "did you mean 'recovery'"),
        ({"kind": "error"}, "name one scenario: f1, f2, f3"),
        ({"kind": "overview", "scenario": "f1"}, "shows all scenarios"),
        ({"average": "mode"}, "unknown average"),
        ({"indicator": "ebbc"}, "did you mean 'e_bbc'"),
    ],
)
def test_a_figure_that_cannot_be_drawn_is_refused(comparison, arguments, words):
    with pytest.raises(ValueError, match=words):
        comparison.plot(**arguments)


def test_importing_compare_loads_no_library_that_only_reports_need():
    program = "import sys; from gmpb_adapters import compare; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"scipy.stats", "rich", "jinja2", "pandas", "matplotlib"} & set(loaded)


def test_an_indicator_that_is_not_compared_is_refused_with_the_way_out(comparison):
    with pytest.raises(ValueError, match=r"by e_bbc, offline_error; to see miss_rate, pass it to compare"):
        comparison.to_latex(indicator="miss_rate")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize(("sink", "status"), [("closed", 0), ("full", 2)])
def test_a_report_is_written_whatever_happens_to_its_output(tmp_path, sink, status):
    (tmp_path / "report.html").write_text(PAGE_HEAD)  # The default name replaces only our own page.
    command = [sys.executable, "-m", "gmpb_adapters", "report", stored([made("a", 1)], tmp_path / "runs")]
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as closed, Path("/dev/full").open("w") as full:
        streams = {"stdout": closed, "stderr": closed} if sink == "closed" else {"stdout": full}
        assert warm.run(command, cwd=tmp_path, **streams).returncode == status
    assert "E_BBC" in (tmp_path / "report.html").read_text("utf-8")
