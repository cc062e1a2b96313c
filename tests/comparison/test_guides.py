"""The guides to the diagnosis and to verification do what they say."""

import re
import shutil

import pytest

from tests.pages import ROOT, examples, python, section, shell


def test_the_cure_that_the_diagnosis_points_to_is_the_one_that_helps(tmp_path):
    (tmp_path / "climber.py").write_text(*examples("docs/improve.md#find-out-why-it-loses"))
    plain, finer, jumping = (
        [float(word) for word in line.split()[-3:]] for line in python(tmp_path, "climber.py").splitlines()
    )
    rows = re.findall(r"\| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|", section("docs/improve.md"))
    for shown, printed in zip(rows, (plain, finer, jumping), strict=True):
        assert list(map(float, shown)) == pytest.approx(printed, rel=0.05)
    assert plain[1] > plain[2]
    assert finer[0] == pytest.approx(plain[0], rel=0.25)
    assert jumping[0] < plain[0] / 30


def test_the_first_command_of_the_guide_verifies_a_folder(tmp_path):
    shutil.copytree(ROOT / "tests/results/format-2", tmp_path / "results")
    assert "3 of 3 runs passed" in shell(tmp_path, examples("docs/publish.md#share-and-verify", "sh")[0])
