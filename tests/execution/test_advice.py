"""The warnings before a study runs."""

import pytest

from gmpb_adapters import Study, run_study
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.execution.state import StudyState
from gmpb_adapters.studies.study import jobs_of
from tests.output.reports.helpers import gmpb, made, short, stored

THREE = ["baseline:random", "baseline:mqso", "baseline:mpso"]


def search(problem, seed):
    while not problem.finished:
        problem.evaluate(problem.lower)


def test_run_study_warns_of_too_few_seeds():
    with pytest.warns(ResultsWarning, match="2 optimizers need at least 6 seeds .* this study has 1,"):
        run_study(Study(THREE[:2], short()), jobs=1, progress=False)


def test_a_dry_run_warns_too():
    flags = [word for name in THREE for word in ("-o", name)]
    result = gmpb("run", *flags, "-s", "f1", "--change-frequency", 4, "--seeds", "1-6", "--dry-run")
    assert (
        "3 optimizers need at least 7 seeds for a significant difference; this study has 6" in result.stderr
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("optimizers", "seeds", "shard"), [(THREE, "1-7", "1/7"), (THREE[:1], "1", None)])
def test_enough_seeds_or_a_single_optimizer_get_no_warning(optimizers, seeds, shard):
    state = StudyState(Study(optimizers, short(), seeds), None, shard)
    state.give_advice()
    assert state.pending


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("copied_as", [str, str.upper])
def test_changed_code_is_named_until_the_new_version_has_a_run(tmp_path, copied_as):
    study = Study(search, short(), "1-2")
    method = jobs_of(study)[0].identity.method._asdict()
    stored([made(error=1, seed=9, **method | {"code": "0" * 22})], tmp_path)
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_name(copied_as(path.name)))
    with pytest.warns(ResultsWarning, match="runs of .*search are new, because your code has changed"):
        StudyState(study, tmp_path, None).give_advice()
    stored([made(error=1, **method)], tmp_path)
    StudyState(study, tmp_path, None).give_advice()
