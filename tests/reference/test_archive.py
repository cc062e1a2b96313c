"""The shipped runs are those that this code makes, and their compact form loses no more than it says."""

import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks.reference.page import PAGE, page_text
from benchmarks.reference.plan import planned_parts
from gmpb_adapters import Benchmark, get_scenario, load_reference, run
from gmpb_adapters.optimizers.revisions import current_revision
from gmpb_adapters.reference import first_environments, published_means, shipped_parts, shipped_runs
from gmpb_adapters.reference.format import describe_part, encode_part, read_part
from gmpb_adapters.reference.runs import ARCHIVE
from gmpb_adapters.runs import Identity


def errors(result, name="error"):
    return [getattr(record, name) for record in result.records]


def test_every_part_has_the_revision_of_this_code_and_all_the_seeds_of_its_study():
    planned = planned_parts()
    assert shipped_parts()
    for method, family, seeds, path in shipped_parts():
        assert method.revision == current_revision(*method[:3]), f"{path.name} is outdated: make reference"
        assert list(seeds) == planned[method, family] == list(range(1, 32))


def test_it_is_small_and_holds_no_pickle():
    assert sum(path.stat().st_size for path in ARCHIVE.iterdir()) <= 5_000_000
    for path in ARCHIVE.iterdir():
        with zipfile.ZipFile(path) as file:
            assert not any(np.load(file.open(name)).dtype.hasobject for name in file.namelist())


def cheapest_parts():
    parts = sorted(shipped_parts(), key=lambda part: part.scenario.change_frequency)
    return {part.method.optimizer: part for part in reversed(parts)}


@pytest.mark.parametrize("optimizer", cheapest_parts())
def test_each_optimizers_cheapest_run_begins_as_it_is_shipped(optimizer):
    # Rounding differs between machines, and an optimizer amplifies that over a whole run.
    part = cheapest_parts()[optimizer]
    shipped = first_environments(read_part(part)[0], 1)
    again = run(optimizer, shipped.scenario, shipped.seed)
    assert (Identity.of(again), again.optimizer_seed) == (Identity.of(shipped), shipped.optimizer_seed)
    # CMA-ES does so at once: OpenBLAS's kernels for other processors move this score by about 1e-4
    # on f1, which is the part taken here, and by as much as 2e-3 on f5.
    tolerance = 1e-3 if optimizer == "pymoo:CMAES" else 1e-6
    assert again.offline_error == pytest.approx(shipped.offline_error, rel=tolerance)


def test_a_whole_shipped_run_is_made_again():
    shipped = shipped_runs(["baseline:cooperative-pso"], [get_scenario("f4")])[6]
    again = run(shipped.optimizer, "f4", seed=7)
    for name in ("error", "offline_error", "optimum_value"):
        assert_allclose(errors(shipped, name), errors(again, name), rtol=1e-6)
    assert shipped.details == again.details


def test_every_part_is_on_the_instances_of_its_scenario():
    for part in {part.family: part for part in shipped_parts()}.values():
        last = read_part(part)[-1]
        optimum = Benchmark(part.scenario, last.seed).landscape.optimum_value
        assert last.records[0].optimum_value == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("change_frequency", [1, 3, 2000])
def test_a_part_keeps_the_scores_and_nearly_the_traces(change_frequency, tmp_path):
    scenario = get_scenario("cec2025-f2", environments=20, change_frequency=change_frequency)
    made = [run("baseline:mpso", scenario, seed) for seed in (101, 102)]
    (tmp_path / "part.npz").write_bytes(encode_part(made))
    read = read_part(describe_part(tmp_path / "part.npz"))
    for ours, stored in zip(made, read, strict=True):
        assert (Identity.of(stored), stored.versions) == (Identity.of(ours), ours.versions)
        assert_allclose(errors(stored), errors(ours), rtol=1e-7)
        assert_allclose(errors(stored, "offline_error"), errors(ours, "offline_error"), rtol=1e-7)
        assert np.all(np.diff(errors(stored, "trace")) <= 1e-12)
    curves = [np.mean([errors(each, "trace") for each in runs], axis=(0, 1)) for runs in (made, read)]
    assert np.median(np.abs(curves[1] / curves[0] - 1)) < 0.02


def test_runs_of_different_methods_make_no_part():
    short = get_scenario("f1", environments=1, change_frequency=10)
    with pytest.raises(ValueError, match="one method on one scenario"):
        encode_part([run(name, short, 101) for name in ("baseline:random", "baseline:mpso")])


@pytest.mark.filterwarnings("error")
def test_the_table_has_a_row_for_each_run():
    table = load_reference()
    assert len(table) == 31 * len(shipped_parts())
    assert set(table.groupby(["label", "scenario"]).size()) == {31}


def test_the_published_means_cover_29_algorithms_on_12_scenarios():
    means = published_means()
    assert len({each[:2] for each in means}) == len(means) == 29 * 12


def test_the_page_shows_what_the_archive_holds():
    assert PAGE.read_text("utf-8") == page_text(), "run make reference"
