"""Different settings are never pooled."""

import pytest

from gmpb_adapters import get_scenario
from gmpb_adapters.comparison.selection import arrange
from tests.output.reports.helpers import made, short

OTHER_SETTINGS = {
    "options": {"optimizer": "pymoo:DE(CR=0.1)"},
    "reaction": {"reaction": "restart"},
    "detection": {"detection": "sentinel"},
    "code": {"code": "0123abcd"},
    "revision": {"revision": 2},
    "environments": {"scenario": short(environments=3)},
    "severity": {"scenario": short(shift_severity=2)},
    "generator": {"generator_version": 99},
}


@pytest.mark.parametrize("setting", OTHER_SETTINGS)
def test_a_different_setting_under_the_same_label_gets_a_cell_of_its_own(setting):
    usual = {"optimizer": "pymoo:DE", "label": "mine"}
    selection = arrange(
        [made(error=1, seed=1, **usual), made(error=5, seed=2, **usual | OTHER_SETTINGS[setting])]
    )
    assert sorted([run.e_bbc for run in runs] for _, _, runs in selection.grid.groups()) == [[1], [5]]


def test_labels_that_only_look_alike_stay_apart():
    selection = arrange([made("a", 1, label="my DE"), made("b", 2, label="my\n DE")])
    assert list(selection.labels.optimizers.values()) == ["my DE", "my DE #2"]


def test_scenarios_are_in_natural_order():
    selection = arrange(made("a", 1, scenario=short(name)) for name in ("f10", "f2", "f1"))
    assert list(selection.labels.scenarios.values()) == ["f1", "f2", "f10"]


def test_generators_are_never_pooled():
    runs = [
        made("a", 1, scenario=get_scenario("cec2025-f8", generator=name))
        for name in ("native", "edolab-matlab")
    ]
    labels = arrange(runs).labels
    assert {labels[each]: name for each, name in labels.full_names.items()} == {
        "generator=native": "cec2025-f8",
        "generator=edolab-matlab": "cec2025-f8(generator='edolab-matlab')",
    }


def test_a_revision_is_named_only_where_it_tells_optimizers_apart():
    runs = [made("a", 1), made("a", 1, reaction="diversify", revision=2)]
    assert list(arrange(runs).labels.optimizers.values()) == ["a [reaction=diversify]", "a [reaction=none]"]
    assert list(arrange([made("a", 1), made("a", 1, revision=2)]).labels.optimizers.values()) == [
        "a [revision=1]",
        "a [revision=2]",
    ]


@pytest.mark.parametrize(
    ("started", "names"),
    [
        ("2026-01-02T00:00:00", ["a [2026-01-01]", "a [2026-01-02]"]),
        ("2026-01-01T09:30:00", ["a [2026-01-01 00:00]", "a [2026-01-01 09:30]"]),
        ("2026-01-01T00:00:00", ["a [code=new]", "a [code=old]"]),
    ],
)
def test_versions_of_the_users_code_are_told_apart_by_date(started, names):
    runs = [made("a", 1, code="old"), made("a", 1, code="new", started=f"{started}+00:00")]
    assert list(arrange(runs).labels.optimizers.values()) == names


def test_a_digest_is_shown_as_far_as_it_has_to_be():
    codes = ["0123456789ab" + "cdef01s", "ba9876543210" + "cdef01s", "ba9876543210" + "cdef01x"]
    names = [f"a [code={code}]" for code in (codes[0][:12], *codes[1:])]
    assert list(arrange(made("a", 1, code=code) for code in codes).labels.optimizers.values()) == names
    dated = [made("a", 1, code=codes[day - 1], started=f"2026-01-0{day}") for day in (1, 2)]
    assert list(arrange(dated).labels.optimizers.values()) == ["a [2026-01-01]", "a [2026-01-02]"]
