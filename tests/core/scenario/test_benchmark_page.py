"""What docs/benchmark.md says of the scenarios and of equation 13."""

import re

from gmpb_adapters import Benchmark, Scenario, get_scenario
from tests.pages import ROOT, examples


def test_the_table_has_the_groups_of_each_scenario():
    page = (ROOT / "docs" / "benchmark.md").read_text("utf-8")
    rows = re.findall(r"^\| (f\d+) \| (\d+) \| (.+) \| (\d+) \|$", page, re.MULTILINE)
    assert [name for name, *_ in rows] == [f"f{k}" for k in range(1, 16)]
    for name, dimension, groups, separable in rows:
        scenario = get_scenario(name)
        assert scenario.groups == tuple(map(int, re.findall(r"\d+", groups)))
        assert (scenario.dimension, scenario.separable) == (int(dimension), int(separable))


def test_promising_regions_multiply_exactly():
    two_and_three = Scenario(groups=(2, 4), peaks=2, overrides={1: {"peaks": 3}})
    assert Benchmark(two_and_three, 1).landscape.promising_regions == 6
    assert Benchmark(Scenario(separable=200, peaks=7), 1).landscape.promising_regions == 7**200
    assert len(str(Benchmark("f14", 1).landscape.promising_regions)) == 197


def test_the_challenging_irregularity_must_be_asked_for():
    assert get_scenario("f1", "irregularity") == get_scenario("f1", tau_range=(0.4, 0.5), eta_range=(4, 6))
    paper = get_scenario("f1", peaks=(15, 35), shift_severity=(3, 5), change_frequency=10_000)
    assert get_scenario("f1", challenging=True) == paper


def test_the_examples_build_what_they_say():
    names = {}
    exec("".join(examples("docs/benchmark.md#settings")), names)
    homogeneous, heterogeneous, imbalanced = (
        Benchmark(names[name], 1).landscape.to_dict()["subfunctions"]
        for name in ("homogeneous", "heterogeneous", "imbalanced")
    )
    assert [(len(each["heights"]), each["weight"]) for each in homogeneous] == [(10, 1)] * 3
    assert [(len(each["variables"]), len(each["heights"])) for each in heterogeneous] == [
        (2, 30),
        (5, 10),
        (8, 10),
    ]
    assert [each["weight"] for each in imbalanced] == [100, 1, 1]
