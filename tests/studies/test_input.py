"""A study as people write it."""

import pytest

from gmpb_adapters import Scenario, Sentinel, Study, get_scenario
from gmpb_adapters.studies.study import jobs_of

TEXT = """# Étude
seeds = "1-3"
change_frequency = 10000
scenarios = ["f1", "f2"]

[[optimizers]]
name = "baseline:mqso"
options = {swarms = 20}
label = "müde"
"""
MEANT = [
    ("baseline:mqso(swarms=20)", "müde", get_scenario(name, change_frequency=10_000), seed)
    for seed in (1, 2, 3)
    for name in ("f1", "f2")
]


@pytest.fixture
def read(tmp_path):
    def read(content, **changes):
        path = tmp_path / "my study.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Study.from_file(path, **changes)

    return read


def runs(study):
    return [
        (job.optimizer.method.optimizer, job.optimizer.label, job.scenario, job.seed)
        for job in jobs_of(study)
    ]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_however_it_is_saved(read, encoding, newline):
    assert runs(read(TEXT.replace("\n", newline).encode(encoding))) == MEANT


@pytest.mark.parametrize(
    ("usual", "written"),
    [
        *(
            ('"1-3"', seeds)
            for seeds in ("[3, 1, 2, 2]", '" 1 - 3 "', '"1..3"', '"1, 2; 3"', '[1, "2\u20133"]')
        ),
        *(("10000", number) for number in ("1e4", "1.0E4", "10_000", "10000.0", '" 1e4 "')),
        *(('["f1", "f2"]', names) for names in ('[" F1", "F2 ", "f1"]', '"f1, f2"', '"F1 - F2"')),
        ('["f1", "f2"]', '[{name = "F1"}, {base = "f2"}]'),
        ("change_frequency", "Change-Frequency"),
        ("swarms = 20", "swarms = 2e1"),
        ('"baseline:mqso"', '" Baseline : mQSO "'),
        ('mqso"\noptions = {swarms = 20}', 'mqso( swarms = 20 )"\nreaction = " Auto"'),
        ('"müde"', '" müde "'),
        ('"1-3"', "1-3"),
        ('"1-3"', "1, 2, 3 # unquoted"),
        ('"f1", "f2"', "\u201cf1\u201d,\u00a0\u2018f2\u2019"),
        ("# Étude", "```toml\nchallenging = False\u200b"),
    ],
)
def test_however_it_is_spelt(read, usual, written):
    assert usual in TEXT
    assert runs(read(TEXT.replace(usual, written))) == MEANT


@pytest.mark.parametrize(
    ("usual", "written", "message"),
    [
        ("seeds", "seed", "unknown key 'seed'; did you mean 'seeds'"),
        ("label", "lable", "optimizer 1: unknown key 'lable'; did you mean 'label'"),
        ("[[optimizers]]", "[[optimiser]]", "did you mean 'optimizers'"),
        ("swarms", "swarm", "did you mean 'swarms'"),
        (
            '"f2"',
            "{groups = [2], tau_rang = 0}",
            "scenario 2: unknown key 'tau_rang'; did you mean 'tau_range'",
        ),
        ('label = "müde"', "seeds = 5", "seeds belongs at the top"),
        ("# Étude", 'out = "results"', "use --out"),
        ("# Étude", "Seeds = 4", "seeds is given twice"),
        ('"f2"', "f2", "line 4.*f2.*text in quotes"),
        ("seeds =", "seeds:", "Expected '=' after a key.*seeds:"),
        ("10000", "10,000", "Expected newline.*10,000"),
        ("10000", "None", "Invalid value.*None"),
        ("10000", "9" * 5000, "thousands of digits"),
        ('["f1", "f2"]', '("f1", "f2")', "Invalid value.*lists in brackets"),
        ('"f1", "f2"', '"f1" "f2"', "Unclosed array.*scenarios"),
        ('"müde"', '"müde', "Illegal character.*müde"),
        ('"müde"', r'"C:\data"', "Unescaped.*C:"),
        ("# Étude", "seeds = 4", "Cannot overwrite.*each key once"),
        ("# Étude", "a." * 30_000 + "a = 1", "more than 16 parts"),
        ("# Étude", "[" + '"a".' * 30_000 + "a]", "more than 16 parts"),
        ('"f2"', "{separable = 2000000, change_frequency = 1}", "over the limit of 100,000"),
        ('"1-3"', '"3-1"', "run backwards"),
        ('"1-3"', '"1-1,000"', "cannot read the seeds"),
        ('"1-3"', "[]", "at least one seed"),
        ('"1-3"', "[1.5]", "whole number"),
        ('"1-3"', "true", "whole number"),
        ('"1-3"', '"1-1000000000"', "limit for a study is 100,000"),
        ('"1-3"', '"1-60000"', "120,000 runs or more, over the limit of 100,000"),
        ("10000", '"10.000"', "whole number such as 10000"),
        ("10000", "1e12", "over the limit of 10,000,000,000"),
        ("10000", "10\nenvironments = 1e6", "over the limit of 10,000,000; use fewer environments"),
        ('scenarios = ["f1", "f2"]', "", "it has no scenarios"),
        ('"f2"]', "{groups = [2]}]\nchallenging = true", "challenging applies to the names f1 to f15"),
        ("baseline:mqso", "baseline:mqso(swarms=3)", "swarms is given twice"),
        ('name = "baseline:mqso"', "", "it needs a name"),
        ('"müde"', '"two\\nlines"', "one line of text"),
        ('"müde"', '"a"\n[[optimizers]]\nname = "baseline:mqso(swarms=20)"', "listed twice"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named_with_its_file(read, usual, written, message):
    with pytest.raises((TypeError, ValueError), match=rf"my study\.toml: .*{message}"):
        read(TEXT.replace(usual, written))


def test_a_legacy_code_page_is_not_guessed(read):
    with pytest.raises(ValueError, match="line 9 is not valid UTF-8"):
        read(TEXT.encode("cp1252"))


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "cp850"])
def test_a_comment_may_be_in_any_code_page(read, encoding):
    assert runs(read(TEXT.replace("ü", r"\u00fc").encode(encoding))) == MEANT


def test_no_repair_reaches_into_a_string(read):
    label = "True \u201cs\u201d #\u00a01 " + "a." * 20
    assert runs(read(TEXT.replace("müde", label) + "# it's"))[0][1] == label


def test_a_table_wins_over_the_top_of_the_file_and_a_flag_over_both(read):
    text = """
    optimizers = "baseline:random"
    environments = 5
    challenging = ["shift"]
    scenarios = ["f1", {name = "cones", groups = [2], tau_range = 0, environments = 7, challenging = false}]
    """
    assert [job.scenario for job in jobs_of(read(text))] == [
        get_scenario("f1", environments=5, shift_severity=(3, 5)),
        Scenario(name="cones", groups=(2,), tau_range=(0, 0), environments=7),
    ]
    assert [job.scenario.environments for job in jobs_of(read(text, environments=2))] == [2, 2]


def test_reactions_and_detections_multiply_and_the_same_run_counts_once():
    study = Study(
        ["pymoo:DE", {"name": "baseline:random", "reaction": "auto", "detection": {"points": 1}}],
        "f1",
        reaction=["none", "Warm_Restart", "none"],
        detection=["informed", "sentinel", Sentinel()],
    )
    assert [job.optimizer.method[:3] for job in jobs_of(study)] == [
        ("pymoo:DE", "none", "informed"),
        ("pymoo:DE", "none", "sentinel"),
        ("pymoo:DE", "warm-restart", "informed"),
        ("pymoo:DE", "warm-restart", "sentinel"),
        ("baseline:random", "built-in", "Sentinel(points=1, interval=None)"),
    ]


@pytest.mark.parametrize("shards", [1, 2, 5, 30])
def test_shards_are_equal_parts_of_the_whole(shards):
    study = Study(["baseline:random", "baseline:mqso"], "f1-f3", range(4))
    parts = [jobs_of(study, (index, shards)) for index in range(1, shards + 1)]
    every = [job for part in parts for job in part]
    assert len(every) == len(set(every)) == 24
    assert max(map(len, parts)) - min(map(len, parts)) <= 1
