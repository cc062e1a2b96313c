import numpy as np

from tests.pages import examples


def test_the_guides_programs_follow_the_signal():
    names = {}
    exec("\n".join(examples("docs/tracking.md")), names)
    found = names["found"]
    assert [count // 1000 for count in found.detections] == [1, 2, 3]
    assert np.allclose(found.best_position[[1, 4]], names["sensor"].truth[[1, 4]], atol=1)
    assert len(names["callback"].detections) == len(names["optimizer"].detections) == 1


def test_the_readmes_program_follows_its_target():
    names = {}
    exec(next(program for program in examples("README.md") if "track(" in program), names)
    assert np.allclose(names["found"].best_position, 0.7, atol=1e-3)
