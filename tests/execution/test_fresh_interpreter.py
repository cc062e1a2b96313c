"""A run in a study scores as `run` does in a fresh interpreter, and runs the module that the study means."""

import pytest

from gmpb_adapters import Study, run_study
from tests.studies.helpers import gmpb
from tests.user_code.programs import script, staying_at, write

SEVENTH = "float(decimal.Decimal(100) / 7)"
STUDY = 'optimizers = ["{}"]\nscenarios = [{{groups = [2], change_frequency = 5, environments = 1}}]\n'


@pytest.mark.parametrize(
    "thread", ["", "threading.Thread(target=threading.Event().wait, daemon=True).start()"]
)
def test_the_top_level_has_run_and_no_other_run_leaves_a_trace(tmp_path, thread):
    top = f"import decimal, threading, settings\n{thread}\nDATA = open('data')"
    meddling = "\n    decimal.getcontext().prec = 1\n"
    mine = staying_at(f"{SEVENTH} + len(DATA.read(1)) * 0", top).replace(
        ":\n", ":\n    assert DATA.read(1)\n", 1
    )
    write(tmp_path, mine=mine + meddling, settings="import decimal\ndecimal.getcontext().prec = 3")
    (tmp_path / "data").write_text("x")
    write(tmp_path, plain=staying_at(SEVENTH, f"import decimal, threading, settings\n{thread}") + meddling)
    assert script(tmp_path, "print(studied(['mine:search', 'plain:search'], '1-2'))")[0] == [14.3] * 4


def test_a_value_that_the_program_has_changed_goes_along(tmp_path):
    write(tmp_path, mine=staying_at("STEP", "STEP = 1.0"))
    program = "import mine; mine.STEP = 2.0; print(studied(mine.search, out='out') + studied('mine:search'))"
    assert script(tmp_path, program)[0] == [2.0, 2.0]


def test_a_name_means_the_file_as_it_is_now_with_the_values_in_memory(tmp_path):
    mine = staying_at("len(CALLS)", "CALLS = []").replace(":\n", ":\n    CALLS.append(1)\n", 1)
    write(tmp_path, mine=mine)
    program = """
        import pathlib
        first = [float(place(run("mine:search", SCENARIO, 1))), *studied("mine:search", "1-2", out="out")]
        path = pathlib.Path("mine.py")
        path.write_text(path.read_text().replace("[len", "[-len"))
        print(first + studied("mine:search", out="out"))
    """
    places, said = script(tmp_path, program)
    assert (places, "your code has changed" in said) == ([1.0, 2.0, 2.0, -1.0], True)


def test_an_edit_to_a_setting_in_an_imported_module_makes_new_runs(tmp_path):
    write(tmp_path, mine=staying_at(SEVENTH, "import decimal, settings"))
    for digits, expected in ((2, 14.0), (3, 14.3)):
        write(tmp_path, settings=f"import decimal\ndecimal.getcontext().prec = {digits}")
        assert script(tmp_path, "print(studied('mine:search', out='out'))")[0] == [expected]


def test_a_module_that_starts_its_study_unguarded_does_not_start_it_again_in_each_worker(tmp_path):
    study = """
from gmpb_adapters import Scenario, Study, run_study
scenario = Scenario(groups=(2,), change_frequency=5, environments=1)
FOUND = run_study(Study(search, scenario), jobs=1, progress=False)
"""
    write(tmp_path, mine=staying_at("3.0") + study)
    assert script(tmp_path, "import mine; print(float(place(mine.FOUND[0])))")[0] == 3.0


def test_a_top_level_that_fails_in_a_worker_fails_the_run(tmp_path):
    write(
        tmp_path, mine=staying_at("STEP", "import os\nSTEP = float(open('once').read())\nos.remove('once')")
    )
    (tmp_path / "once").write_text("4")
    program = """
        from gmpb_adapters import StudyError
        try:
            studied("mine:search")
        except StudyError as error:
            print([len(error.results), "failed in a worker: FileNotFoundError" in str(error)])
    """
    assert script(tmp_path, program)[0] == [0, True]


def test_each_study_file_runs_its_own_modules_whatever_is_imported_or_lies_in_the_working_folder(tmp_path):
    for folder, value in ((tmp_path, 1), (tmp_path / "a", 2), (tmp_path / "b", 3)):
        mine = staying_at(f"{value} + helper.STEP + __import__('late').STEP", "import helper")
        write(folder, mine=mine, helper=f"STEP = {value / 10}", late=f"STEP = {value / 100}")
        (folder / "study.toml").write_text(STUDY.format("mine:search"))
    program = """
        import mine
        studies = [Study.from_file(f"{folder}/study.toml") for folder in "aba."]
        assert sys.modules["mine"] is mine
        print([float(place(run_study(study, jobs=1, progress=False)[0])) for study in studies])
    """
    assert script(tmp_path, program)[0] == pytest.approx([2.22, 3.33, 2.22, 1.11])


def test_a_study_file_without_its_module_does_not_take_another_studys(tmp_path):
    write(tmp_path / "a", lonely=staying_at("1"))
    (tmp_path / "b").mkdir()
    for folder in "ab":
        (tmp_path / folder / "study.toml").write_text(STUDY.format("lonely:search"))
    assert len(run_study(Study.from_file(tmp_path / "a/study.toml"), jobs=1, progress=False)) == 1
    with pytest.raises(ValueError, match="no module 'lonely'"):
        Study.from_file(tmp_path / "b/study.toml")


def test_a_library_imports_no_file_beside_the_study(tmp_path):
    neighbours = {
        name: f"open('{name}.ran', 'w')\nraise ImportError" for name in ("hyperopt", "numexpr", "cma")
    }
    write(tmp_path, mine=staying_at("1", "import nevergrad"), **neighbours)
    (tmp_path / "study.toml").write_text(STUDY.format("mine:search"))
    gmpb("run study.toml -j 1", tmp_path, fresh=True)
    assert list(tmp_path.glob("*.ran")) == []
