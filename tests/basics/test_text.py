from gmpb_adapters.basics.text import listed, visible, wrapped


def test_control_characters_are_spelled_out_and_other_scripts_kept():
    assert visible("\x1b[2J\u202e差分\r\nµ") == r"\x1b[2J\u202e差分 µ"


def test_a_name_wraps_between_its_words_and_never_inside_a_word_or_a_number():
    name = "cooperative:pymoo:DE(CR=0.9,n=100,000) [2026-01-01 12:30]"
    lines = ["cooperative:", "pymoo:", "DE", "(CR=0.9,", "n=100,000)", "[2026-01-01", "12:30]"]
    assert wrapped(name, 1).splitlines() == lines
    assert wrapped(name, 80) == name


def test_a_list_stays_readable_when_its_items_hold_commas_or_are_many():
    assert listed(["f1, seed 1", "f2"]) == "f1, seed 1; f2"
    assert listed(list("abcdefg")) == "a, b, c, d, e, and 2 more"
