"""Any optimizer can be relabelled, and selected by the name that is shown. The archive is the real one."""

import io

import pandas as pd
import pytest

from gmpb_adapters import compare, get_scenario, leaderboard
from tests.output.reports.helpers import gmpb, made, refusal, stored

PILOT = get_scenario("f1", environments=1)
RUNS = [made("mine(k=1)", 1, 1, PILOT), made("pymoo:DE", 2, 1, PILOT)]
RIVALS = ["pymoo:DE", "pymoo:GA"]


def shown(*arguments, **options):
    return list(compare(RUNS, *arguments, **options).summary.label)


def test_every_shown_name_selects_its_optimizer_in_the_order_asked_for():
    names = shown(reference=RIVALS)
    assert [name.endswith("(shipped)") for name in names] == [False, False, True, True]
    assert shown(names[::-1], reference=RIVALS) == names[::-1]
    assert shown([names[3], names[0]], reference=RIVALS) == [names[3], names[0]]
    assert shown(names[2], reference=RIVALS) == [names[2]]
    assert shown(names[1], reference=RIVALS) == names[1:]


def test_new_labels_serve_for_selecting_and_as_the_control():
    options = {"labels": {"pymoo:GA": "GA", "mine(k=1)": "Ours"}, "reference": "pymoo:GA"}
    assert shown(**options) == ["Ours", "pymoo:DE", "GA"]
    assert shown(["GA", "mine(k=1)"], **options) == ["GA", "Ours"]
    assert shown("pymoo:DE", **options) == ["pymoo:DE", "GA"]
    for control in ("GA", "pymoo:GA (shipped)"):
        assert set(compare(RUNS, control=control, **options).tests["first"]) == {"GA"}


def test_two_optimizers_can_swap_their_names():
    comparison = compare(RUNS, "pymoo:DE", labels={"pymoo:DE": "mine(k=1)", "mine(k=1)": "pymoo:DE"})
    assert comparison.summary[["label", "e_bbc_mean"]].values.tolist() == [["pymoo:DE", 1]]


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ({"pymoo:ED": "x"}, "unknown optimizer"),
        ({"mine(k=1)": "x", "pymoo:GA": "x"}, "two optimizers would be called 'x'"),
        ({"pymoo:GA": "x", "pymoo:GA (shipped)": "y"}, "is given two labels"),
        ({"pymoo:GA": " "}, "one line of text"),
    ],
)
def test_a_label_that_would_confuse_is_refused(labels, words):
    with pytest.raises(ValueError, match=words):
        compare(RUNS, reference=RIVALS, labels=labels)


def test_a_label_for_a_name_that_stands_for_two_optimizers_is_refused():
    with pytest.raises(ValueError, match="must go to one optimizer"):
        compare([made("a", 1, reaction=each) for each in ("none", "restart")], labels={"a": "x"})


def test_the_flag_renames_and_without_an_equals_sign_sets_latexs_label(tmp_path):
    export = ["export", stored(RUNS, tmp_path), "--label", "mine(k=1)=Ours, k=1"]
    assert list(pd.read_csv(io.StringIO(gmpb(*export).stdout)).label) == ["Ours, k=1", "pymoo:DE"]
    latex = gmpb(*export, "--format", "latex", "--label", "tab:mine").stdout
    assert r"\label{tab:mine-e-bbc}" in latex
    assert "Scenario & Ours, k=1 & pymoo:DE" in latex
    assert "as in pymoo:DE=DE, not 'tab:mine'" in refusal(*export, "--label", "tab:mine")
    assert "two names" in refusal(*export, "--label", "mine(k=1)=other")


def test_best_adds_the_leader_of_each_kind_or_the_next_that_has_runs():
    board = leaderboard().optimizer
    leaders = list(board.groupby(board.str.partition(":")[0], sort=False).first())
    assert list(compare(RUNS[0], reference="best").summary.optimizer[1:]) == leaders
    full = compare(made("mine", 1, 1, get_scenario("f1")), reference="best")
    rivals = list(full.summary.optimizer[1:])
    assert {"baseline", "pymoo", "nevergrad"} <= {name.partition(":")[0] for name in rivals}
    assert all(name in rivals or name in str(full) for name in leaders)
