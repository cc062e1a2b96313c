"""The compact form of the archive loses no more than docs/results.md says."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gmpb_adapters import get_scenario, run
from gmpb_adapters.archive import first_environments, shipped_parts
from gmpb_adapters.archive.format import describe_part, encode_part, part_name, read_part
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.results.shipped import ROUNDING
from gmpb_core.benchmark.indicators import trace_checkpoints

SCENARIO = get_scenario("cec2025-f2", environments=3, change_frequency=5000)
CHECKPOINTS = trace_checkpoints(5000)


@pytest.fixture(scope="module")
def made():
    return [run("baseline:mqso", SCENARIO, seed) for seed in (101, 102)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "part.npz"


def column(runs, name):
    return np.array([[getattr(record, name) for record in each.records] for each in runs])


def read_back(runs, path):
    path.write_bytes(encode_part(runs))
    return read_part(describe_part(path))


def with_trace(result, trace):
    records = (replace(r, trace=trace, optimum_value=0.0, best_value=-trace[-1]) for r in result.records)
    return replace(result, records=tuple(records))


def test_a_part_keeps_every_score_and_fact(made, path):
    made = [replace(each, generator_version=7, revision=4) for each in made]
    read = read_back(made, path)
    assert ROUNDING <= 1e-7
    for name in ("error", "offline_error", "optimum_value", "best_value", "environment"):
        assert_allclose(column(read, name), column(made, name), rtol=ROUNDING)
    for stored, ours in zip(read, made, strict=True):
        assert vars(stored) == vars(ours) | {"records": stored.records, "diagnosis": stored.diagnosis}
        assert_allclose(stored.diagnosis.by_environment, ours.diagnosis.by_environment, rtol=ROUNDING)
    assert describe_part(path).seeds == (101, 102)


def test_a_part_has_the_two_parts_of_all_its_runs_or_of_none(made, path):
    assert [each.diagnosis for each in read_back([made[0], replace(made[1], diagnosis=None)], path)] == [
        None
    ] * 2


def test_the_traces_are_written_and_read_as_the_docs_define_them(made, path):
    read = read_back(made, path)
    with np.load(path) as arrays:
        kept, defined = arrays["checkpoints"], 2 ** (np.cumsum(arrays["trace_steps"], axis=0) / 16)
    # Powers of two near an even spacing up to 2%, and then 2, 4, 8, 14, 24, 40 and 64% of the environment.
    assert kept.tolist() == [1, 2, 4, 8, 16, 32, 64, 100, 200, 400, 700, 1200, 2000, 3200]
    places = np.searchsorted(CHECKPOINTS, kept)
    true, stored = (np.moveaxis(column(runs, "trace")[..., places], -1, 0) for runs in (made, read))
    assert_allclose(defined, true, rtol=0.022)
    assert_allclose(stored, np.maximum(defined, column(read, "error")))
    assert_allclose(column(read, "trace")[..., -1], column(made, "error"), rtol=ROUNDING)


@pytest.mark.parametrize("start", [1e3, 1e-6])
def test_a_power_law_comes_back_at_every_checkpoint(made, path, start):
    (stored,) = read_back([with_trace(made[0], start / CHECKPOINTS)], path)
    assert_allclose(stored.records[1].trace, start / CHECKPOINTS, rtol=0.022)


def test_an_error_of_zero_stays_zero_and_no_trace_dips_below_its_end(made, path):
    flat, zero = read_back(
        [with_trace(each, np.full(len(CHECKPOINTS), e)) for each, e in zip(made, (1.02, 0.0), strict=True)],
        path,
    )
    assert_allclose(flat.records[0].trace, 1.02, rtol=ROUNDING)
    assert zero.records[0].trace[-1] == 0
    assert_allclose(zero.records[0].trace[:-1], 2**-40)  # A logarithm needs a floor.
    assert zero.records[0].best_position.size == 0


def test_a_new_part_keeps_the_checkpoints_that_the_shipped_ones_keep(path):
    for part in {part.scenario.change_frequency: part for part in shipped_parts()}.values():
        read_back([first_environments(read_part(part)[0], 1)], path)
        with np.load(path) as new, np.load(part.path) as old:
            assert new["checkpoints"].tolist() == old["checkpoints"].tolist()


@pytest.mark.parametrize(("change_frequency", "kept"), [(1, [1]), (2, [1]), (3, [1, 2]), (4, [1, 2, 3])])
def test_the_shortest_traces_are_kept_whole(change_frequency, kept, path):
    made = [run("baseline:random", replace(SCENARIO, environments=9, change_frequency=change_frequency), 101)]
    assert_allclose(column(read_back(made, path), "trace"), column(made, "trace"), rtol=0.022)
    with np.load(path) as arrays:
        assert arrays["checkpoints"].tolist() == kept


def test_a_short_trace_keeps_the_checkpoints_nearest_to_the_late_shares(path):
    read_back([run("baseline:random", replace(SCENARIO, change_frequency=32), 101)], path)
    with np.load(path) as arrays:  # The shares of 32 are 0.64, 1.28, 2.56, 4.48, 7.68, 12.8 and 20.48.
        assert arrays["checkpoints"].tolist() == [1, 3, 5, 8, 13, 20]  # 4.48 squared is over 4 * 5.


def test_a_newer_format_is_refused(made, path):
    read_back(made, path)
    with np.load(path) as file:
        arrays = dict(file)
    header = json.loads(arrays["header"].tobytes())
    assert header["format_version"] == 3
    text = json.dumps(header | {"format_version": 4})
    np.savez(path, **arrays | {"header": np.frombuffer(text.encode(), np.uint8)})
    with pytest.raises(ValueError, match=r"part\.npz has format 4"):
        describe_part(path)


@pytest.mark.parametrize("change", [{"optimizer": "other"}, {"generator_version": 7}, {"complete": False}])
def test_runs_that_differ_in_more_than_the_seed_make_no_part(made, change):
    with pytest.raises(ValueError, match="finished runs of one method on one scenario"):
        encode_part([made[0], replace(made[1], **change)])


def test_an_infinite_error_is_refused(made):
    with pytest.raises(ValueError, match="infinite"):
        encode_part([with_trace(made[0], np.where(CHECKPOINTS == 1, math.inf, 1.0))])


def test_another_generator_version_has_another_file(made):
    method, family, _ = Identity.of(made[0])
    assert part_name(method, family) != part_name(method, family._replace(generator_version=7))


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_run_cut_short_is_the_shorter_run(made, count):
    short, cut = (
        run("baseline:mqso", replace(SCENARIO, environments=count), 101),
        first_environments(made[0], count),
    )
    assert (cut.scenario, cut.records, cut.evaluations) == (short.scenario, short.records, short.evaluations)
    assert_allclose(cut.diagnosis.by_environment, short.diagnosis.by_environment)
    assert (cut.diagnosis.by_group is None) == (count < 3)


@pytest.mark.parametrize("count", [0, 4])
def test_a_run_is_not_cut_to_nothing_or_made_longer(made, count):
    with pytest.raises(ValueError, match=f"3 environments, not {count}"):
        first_environments(made[0], count)
