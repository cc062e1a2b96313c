"""Factors are read from the runs, and a sweep mixes nothing else in."""

import itertools
from dataclasses import replace

import pytest

from gmpb_adapters import Scenario, compare, get_scenario
from gmpb_adapters.comparison.factors import TAKEN, factors, swept
from gmpb_adapters.comparison.selection import arrange
from gmpb_adapters.labels.varied import VariedLabel
from tests.output.reports.helpers import family, made, method, short


def on(*scenarios):
    return arrange(made("a", 1, 1, scenario) for scenario in scenarios)


def of(*optimizers, **fields):
    return arrange(made(optimizer, 1, **fields) for optimizer in optimizers)


def outline(selection):
    return {
        name: [(each.held, each.values) for each in factor.sweeps]
        for name, factor in factors(selection).items()
    }


def lines(factor):
    """The optimizer at each value on each line of the factor's first sweep."""
    return {
        factor.line_names[line]: [cell and cell.method.optimizer for cell in cells]
        for line, cells in factor.sweeps[0].lines.items()
    }


def test_one_at_a_time_each_sweep_passes_through_the_base():
    changes = [{}, {"shift_severity": 10}, {"shift_severity": 2}, {"peaks": 5}]
    selection = on(*(short("cec2025-f2", **each) for each in changes))
    assert outline(selection) == {
        "peaks": [("shift_severity=1", ["5", "10"])],
        "shift_severity": [("peaks=10", ["1", "2", "10"])],
    }
    (sweep,) = factors(selection)["shift_severity"].sweeps
    assert (sweep.positions, sweep.of_option) == ([1, 2, 10], False)
    cells = [(family("cec2025-f2", shift_severity=value), method("a")) for value in (1, 2, 10)]
    assert sweep.lines == {method("a"): cells}


def test_a_grid_has_a_sweep_for_each_value_of_the_other_factor():
    selection = on(*(short(peaks=p, shift_severity=s) for p, s in itertools.product((5, 25), (1, 2, 5))))
    assert outline(selection) == {
        "peaks": [(f"shift_severity={shift}", ["5", "25"]) for shift in (1, 2, 5)],
        "shift_severity": [(f"peaks={peaks}", ["1", "2", "5"]) for peaks in (5, 25)],
    }


@pytest.mark.parametrize("changes", [{}, {"change_frequency": 4}, {"challenging": True}])
def test_the_dimension_is_swept_within_each_structure(changes):
    selection = on(*(get_scenario(f"f{k}", environments=1, **changes) for k in (1, 2, 3, 5, 6, 10, 11)))
    assert outline(selection) == {
        "dimension": [("f1, f6, f11", ["50", "100", "200"]), ("f5, f10", ["50", "100"])]
    }


def test_the_competitions_scenarios_are_sweeps_around_its_f2():
    selection = on(*(get_scenario(f"cec2025-f{k}", environments=1) for k in range(1, 13)))
    assert {name: [values for _, values in sweeps] for name, sweeps in outline(selection).items()} == {
        "peaks": [["5", "10", "25", "50", "100"]],
        "shift_severity": [["1", "2", "5"]],
        "change_frequency": [["500", "1000", "2500", "5000"]],
        "dimension": [["5", "10", "20"]],
    }


def test_scenarios_that_differ_only_in_name_are_swept_apart():
    selection = on(*(short(name, peaks=peaks) for name in ("cec2025-f1", "cec2025-f2") for peaks in (3, 4)))
    assert outline(selection) == {"peaks": [("cec2025-f1", ["3", "4"]), ("cec2025-f2", ["3", "4"])]}


def test_groups_are_reported_unless_they_only_repeat_the_dimension():
    growing = on(*(Scenario(groups=(size,), environments=1) for size in (10, 2)))
    assert outline(growing) == {"groups": [("", ["[2]", "[10]"])], "dimension": [("", ["2", "10"])]}
    assert [factor.name for factor in swept(growing)] == ["dimension"]
    regrouped = on(*(Scenario(groups=groups, environments=1) for groups in ((4,), (2, 2))))
    assert [factor.name for factor in swept(regrouped)] == ["groups"]


def test_what_never_varies_alone_has_no_sweep():
    selection = on(short(peaks=1, shift_severity=1), short(peaks=2, shift_severity=2))
    assert (outline(selection), swept(selection)) == ({"peaks": [], "shift_severity": []}, [])
    assert outline(on(short("f1"), short("f2"))) == {}
    assert outline(on(short("f1"), short("f7"))) == {"dimension": []}
    versions = [made("a", 1, 1, short(peaks=k), generator_version=k) for k in (1, 2)]
    assert outline(arrange(versions)) == {"peaks": []}


def test_a_range_stands_at_its_middle_and_off_a_numeric_axis():
    (sweep,) = factors(on(*(short(peaks=each) for each in (11, 9, (5, 15)))))["peaks"].sweeps
    assert (sweep.values, sweep.positions) == (["9", "[5,15]", "11"], None)


def test_an_optimizer_without_runs_leaves_a_gap():
    runs = [made("a", 1, 1, short(peaks=k)) for k in (1, 2)] + [made("b", 1, 1, short(peaks=2))]
    factor = factors(arrange([*runs, made("c", 1, 1, short("f2"))]))["peaks"]
    (sweep,) = factor.sweeps
    assert (sweep.held, lines(factor)) == ("f1", {"a": ["a", "a"], "b": [None, "b"]})


def test_an_option_has_a_line_for_each_setting_of_the_others():
    names = [f"x:DE(CR={rate},size={size})" for rate in (0.5, 0.9) for size in (20, 100)]
    found = factors(of(*names, "x:GA(size=7)", "x:ES(sigma=1)"))
    (sweep,) = found["size"].sweeps
    assert (list(found), sweep.held, sweep.positions, sweep.of_option) == (
        ["CR", "size"],
        "",
        [20, 100],
        True,
    )
    assert lines(found["size"]) == {"x:DE(CR=0.5)": names[:2], "x:DE(CR=0.9)": names[2:]}


def test_an_option_is_swept_on_each_scenario_where_it_varies():
    runs = [made(f"x(k={k})", 1, 1, short(name)) for name in ("f1", "f2") for k in (1, 2)]
    for selection in (arrange(runs), arrange([*runs, made("x(k=1)", 1, 1, short("f3"))])):
        assert outline(selection) == {"k": [("f1", ["1", "2"]), ("f2", ["1", "2"])]}


def test_a_line_keeps_the_label_that_its_optimizers_share():
    def varied(optimizer, base, **choice):
        label = VariedLabel.of(base, choice)
        return made(optimizer, 1, label=label.text, notes=label.notes)

    runs = [varied(f"x:DE(F=1,k={k})", "DE", k=k, F=1) for k in (1, 10)]
    runs += [varied(f"x:GA(k={k})", "GA (k=7)", k=[k, (k, 2)]) for k in (1, 10)]
    runs += [replace(varied(f"x:PSO(k={k})", "old", k=k), label=f"new {k}") for k in (1, 10)]
    runs += [made(f"x:ES(k={k})", 1, label=label) for k, label in ((1, "small"), (10, "large"))]
    assert set(lines(factors(arrange(runs))["k"])) == {"DE (F=1)", "GA (k=7)", "x:PSO", "x:ES"}


def test_options_need_not_be_numbers_or_be_given():
    (sweep,) = factors(of("x", "x(k='a')", "x(k=3)", "x(k=[1, 2])", "odd#12(k=<f>)"))["k"].sweeps
    assert (sweep.values, sweep.positions) == (["default", "3", "[1, 2]", "a"], None)
    assert factors(of("x(k=True)", "x(k=False)"))["k"].sweeps[0].positions is None


def test_reactions_and_versions_get_lines_of_their_own():
    runs = [made(f"x(k={k})", 1, reaction=reaction) for k in (1, 2) for reaction in ("none", "restart")]
    runs += [made(f"y(k={k})", 1, code=code) for k in (1, 2) for code in ("new", "old")]
    runs += [made(f"z(k={k})", 1, code=f"object{k}") for k in (1, 2)]
    assert set(lines(factors(arrange(runs))["k"])) == {
        *("x [reaction=none]", "x [reaction=restart]", "y [code=new]", "y [code=old]", "z")
    }


@pytest.mark.parametrize(("optimizer", "name"), [("x", "share"), ("x(share=1)", "reaction_share")])
def test_an_option_of_the_reaction_is_a_factor(optimizer, name):
    selection = arrange(made(optimizer, 1, reaction=f"diversify(share={share})") for share in (0.5, 0.25))
    assert outline(selection) == {name: [("", ["0.25", "0.5"])]}


def test_each_factor_is_a_column_of_the_summary_and_takes_no_others_place():
    runs = [
        made(optimizer, 1, 1, short(peaks=peaks))
        for peaks in (3, (5, 15))
        for optimizer in ("x(peaks=7,runs=8)", "x(peaks=9,runs=6)", "y")
    ]
    comparison = compare(runs)
    assert comparison.factors == ["peaks", "option_peaks", "option_runs"]
    assert comparison.summary[["runs", *comparison.factors]].fillna(0).values.tolist() == [
        [1, peaks, *options] for peaks in ("[5,15]", 3) for options in ((7, 8), (9, 6), (0, 0))
    ]
    plain = compare(made("a", 1), indicators="miss_rate").summary.columns
    assert {name for name in plain if not name.startswith("miss_rate")} == set(TAKEN)


def test_fields_need_not_be_numbers():
    assert outline(on(short(rotation="none"), short())) == {"rotation": [("", ["cumulative", "none"])]}
    selection = on(short(overrides={0: {"peaks": 1}}), short())
    assert outline(selection) == {"overrides": [("", ["{}", "{0: {peaks: 1}}"])]}


def test_a_figure_needs_a_factor_that_varies_alone():
    runs = [made(f"x(k={k})", 1, 1, short(peaks=n, weight=n)) for k, n in ((1, 1), (2, 1), (1, 2))]
    comparison = compare(runs)
    assert len(comparison.plot("factor").axes) == 1
    for arguments, words in (
        ({"factor": "peaks"}, "peaks never varies alone, so"),
        ({"factor": "k", "scenario": "peaks=2, weight=2"}, "k never varies alone on that scenario"),
        ({"factor": "peak"}, "did you mean 'peaks'"),
    ):
        with pytest.raises(ValueError, match=words):
            comparison.plot("factor", **arguments)
    with pytest.raises(ValueError, match="there is no factor"):
        compare(runs[0]).plot("factor")


def test_the_settings_of_objects_are_factors_also_beside_what_is_no_literal():
    names = [
        f"x:GA(mutation=Nudge(step={step}),pick=<lambda>,size={size})" for step in (1, 2) for size in (5, 9)
    ]
    selection = of(*names, "y(1,k=1)", "y(2,k=2)")
    assert outline(selection) == {
        "mutation": [("", ["Nudge(step=1)", "Nudge(step=2)"])],
        "size": [("", ["5", "9"])],
    }
    assert next(iter(lines(factors(selection)["size"]))) == "x:GA(mutation=Nudge(step=1),pick='<lambda>')"
