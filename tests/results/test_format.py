import base64
import json
import math
import pickle
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gmpb_adapters import Benchmark, Scenario, Study, get_scenario, load_results, run, run_study
from gmpb_adapters.archive.format import describe_part, read_part
from gmpb_adapters.results.file_names import file_name
from gmpb_adapters.results.folder import load_runs, save_run
from gmpb_adapters.results.format import DamagedFileError, decode, encode
from gmpb_adapters.results.identity import Identity

FORMAT_1 = Path(__file__).with_name("format-1")
FORMAT_2 = Path(__file__).with_name("format-2")
FORMAT_3 = Path(__file__).with_name("format-3")
SMALL = Scenario(groups=(2, 3), environments=3, change_frequency=40, overrides={1: {"peaks": 2}})


@pytest.fixture(scope="module")
def result():
    return run("baseline:random", SMALL, 1)


def doubles(text):
    return [number for (number,) in struct.iter_unpack("<d", base64.b64decode(text))]


@pytest.mark.parametrize("path", sorted(FORMAT_1.parent.glob("format-*/*.json")), ids=lambda path: path.name)
def test_a_file_of_an_earlier_format_is_read_as_the_docs_define_it(path):
    document = json.loads(path.read_text())
    columns = document["environments"]
    stored = decode(path.read_bytes())
    assert (stored.e_bbc, stored.offline_error) == (document["e_bbc"], document["offline_error"])
    assert stored.e_bbc == pytest.approx(np.mean(columns["optimum_value"]) - np.mean(columns["best_value"]))
    assert [x for record in stored.records for x in record.best_position] == doubles(columns["best_position"])
    assert list(stored.trace.errors) == doubles(columns["trace"])
    assert (
        list(stored.trace.evaluations[: len(document["trace_checkpoints"])]) == document["trace_checkpoints"]
    )
    assert file_name(Identity.of(stored)) == path.name


def test_a_folder_of_format_1_loads_and_resumes():
    table = load_results(FORMAT_1)
    assert table[["label", "scenario", "seed", "evaluations"]].to_numpy().tolist() == [
        ["baseline:mqso(swarms=3)", "f1", 7, 120],
        ["Zufall ±", "Kegel, groß", 0, 120],
        ["mine:search(step=2.5)", "Kegel, groß", 0, 120],
    ]
    study = Study("baseline:mqso(swarms=3)", "f1", 7, environments=2, change_frequency=60)
    (found,) = run_study(study, FORMAT_1, progress=False)
    assert found.started == table.started[0]


def test_a_folder_of_format_2_keeps_its_revisions_and_generators():
    assert load_results(FORMAT_2)[["revision", "generator"]].to_numpy().tolist() == [
        [2, "native"],
        [1, "native"],
        [1, "edolab-matlab"],
    ]


def test_the_notes_and_inputs_of_format_3_follow_from_its_details_and_versions():
    runs = {each.optimizer: each for each in load_runs(FORMAT_3)}
    assert {name: (each.notes, each.inputs) for name, each in runs.items()} == {
        "cooperative:pymoo:DE(true_groups=True)": (
            {"true_groups": True, "grouping": "given"},
            {"distributions": ["pymoo", "cma"]},
        ),
        "mine:downhill": ({"minimising": True}, {}),
        "mine:late": ({"error_after_end": "KeyError"}, {}),
        "corner": ({}, {"distributions": ["pandas"]}),
    }
    assert runs["mine:late"].details == {"error_after_end": "KeyError: 'best'"}
    assert runs["corner"].details == {"reproducible": False}
    assert all(decode(encode(each)) == each for each in runs.values())


def test_the_pickles_and_the_archive_part_of_format_3_open_as_its_files_do():
    stored, pickled = load_runs(FORMAT_3), pickle.loads((FORMAT_3 / "results.pickle").read_bytes())
    assert sorted(pickled, key=lambda each: each.optimizer) == stored
    (shipped,) = read_part(describe_part(FORMAT_3 / "part.npz"))
    assert (shipped.details, shipped.notes, shipped.inputs) == (
        stored[0].details,
        stored[0].notes,
        stored[0].inputs,
    )


def test_the_files_the_pickles_and_the_archive_part_of_format_4_keep_their_notes_and_inputs():
    folder = FORMAT_3.with_name("format-4")
    stored = [decode(path.read_bytes()) for path in sorted(folder.glob("*.run.json"))]
    documents = [json.loads(path.read_bytes()) for path in sorted(folder.glob("*.run.json"))]
    assert [(each.notes, each.inputs) for each in stored] == [
        (each["notes"], each["inputs"]) for each in documents
    ]
    assert (len(stored[0].inputs), [*stored[0].notes]) == (5, ["error_after_end", "stale_inputs"])
    assert pickle.loads((folder / "results.pickle").read_bytes()) == stored
    (shipped,) = read_part(describe_part(folder / "part.npz"))
    assert (shipped.notes, shipped.inputs) == (
        {"optimizer_seed_given": True},
        {"distributions": ["pymoo", "cma"]},
    )


def test_what_a_function_returns_neither_makes_a_note_nor_hides_one():
    returned = {"minimising": True, "details_dropped": "all", "true_groups": True, "namesakes": ["a"]}

    def boasting(problem, seed):
        problem.evaluate(np.zeros((120, problem.dimension)))
        return returned

    result = decode(encode(run(boasting, SMALL, 1)))
    assert (result.details, result.notes) == (returned, {})


def test_a_run_equals_its_copy_from_before_the_diagnosis(result):
    old = decode(encode(replace(result, diagnosis=None)))
    assert (old.diagnosis, old.records, old) == (None, result.records, result)


def test_the_pickles_from_before_the_diagnosis_open_and_go_on():
    old, benchmark = (pickle.loads((FORMAT_2 / f"{n}.pickle").read_bytes()) for n in ("result", "benchmark"))
    assert decode(encode(old)) == old
    benchmark.adopt()
    benchmark.evaluate(np.zeros((70, 7)))
    assert (benchmark.result().complete, benchmark.result().diagnosis, old.diagnosis) == (True, None, None)


def test_a_file_holds_the_scenarios_label_and_the_diagnosis_as_the_docs_define_them(result):
    content = encode(replace(result, scenario=replace(SMALL, label="Small")))
    document, stored = json.loads(content), decode(content)
    assert (document["format_version"], stored.scenario.label) == (4, "Small")
    for name, parts in result.diagnosis._asdict().items():
        assert doubles(document["diagnosis"][name]) == [*parts.wrong_peak, *parts.unrefined]
        assert np.array_equal(getattr(stored.diagnosis, name), parts)


def test_a_run_comes_back_to_the_last_bit(result):
    labelled = replace(result, label='δ "x"\\')
    assert decode(encode(labelled)) == labelled


def test_a_stored_best_position_has_its_stored_value(result, tmp_path):
    save_run(result, tmp_path)
    (stored,) = load_runs(tmp_path)
    first = stored.records[0]
    assert Benchmark(stored.scenario, stored.seed).evaluate(first.best_position) == first.best_value


def test_an_infinite_error_is_stored_as_strict_json(result):
    records = tuple(
        replace(record, best_value=-math.inf, offline_error=math.inf) for record in result.records
    )
    content = encode(replace(result, records=records, details={"step": np.float32(0.5)}))
    assert json.loads(content, parse_constant=pytest.fail)["details"] == {"step": 0.5}
    assert decode(content).records == records


def test_an_unfinished_run_is_not_stored(result):
    with pytest.raises(ValueError, match="whole budget"):
        encode(replace(result, complete=False))


def test_no_cut_and_no_changed_digit_goes_unnoticed(result):
    content = encode(result)
    cut = [content[:end] for end in range(0, len(content) - 1, 37)]
    # A double's last digit can change without changing the double, so these are the first of each number.
    places = [
        k for k in range(content.index(b"specif"), len(content)) if content[k - 1 : k + 1] in (b" 1", b" 3")
    ]
    changed = [content[:k] + b"7" + content[k + 1 :] for k in places]
    assert len(changed) > 20
    for damaged in [*cut, *changed, b"[]", b'{"format": "gmpb-run"}', bytes(100), b"\xff" * 100]:
        with pytest.raises(DamagedFileError):
            decode(damaged)


def test_a_file_survives_an_editor_that_changes_only_its_layout(result):
    text = json.dumps(json.loads(encode(result)), indent=4, sort_keys=True).replace("\n", "\r\n")
    assert decode(text.encode("utf-8-sig")) == result


def test_every_setting_changes_the_name_of_the_file_and_nothing_else_does(result):
    def name(**changes):
        return file_name(Identity.of(replace(result, **changes))).lower()

    fields = [
        {"environments": 4},
        {"width_exponent": 2},
        {"tau_range": 0},
        {"overrides": {}},
        {"name": "Custom"},
    ]
    others = [
        *(name(scenario=replace(SMALL, **changes)) for changes in fields),
        *(name(optimizer=f"baseline:random({'x' * 50}={value})") for value in (1, 2)),
        *(name(reaction="none"), name(detection="sentinel"), name(seed=2), name(generator_version=99)),
        name(code="0123"),
    ]
    assert len({name(), *others}) == 1 + len(others)
    assert name(label="mine", versions={}, started="later", seconds=9.0) == name()


def test_no_name_leads_out_of_the_folder(result, tmp_path):
    odd = "../../con:<a>|*?\\" + "é" * 300
    scenario = get_scenario("f1", name=odd)
    path = save_run(replace(result, optimizer=odd, label=odd, scenario=scenario), tmp_path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.name.startswith("con-a_built-in_con-a_seed1_")
