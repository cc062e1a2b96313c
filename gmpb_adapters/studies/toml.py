"""TOML as people save and paste it. A slip that has only one meaning is read; any other is named."""

import functools
import json
import re
import tomllib
from typing import Any

from gmpb_adapters.studies.values import read_float
from gmpb_core.basics.errors import BadValueError

MAX_KEY_PARTS = 16
"""`tomllib` takes time and memory by the square of this number."""

# The closing quote is optional, so that no text is searched twice.
QUOTED_OR_COMMENT = re.compile(
    r'''("""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?'''
    r"""|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?"""
    r"""|[\u201c\u201d\u201e][^\u201c\u201d"\n]*+[\u201c\u201d"]?|[\u2018\u201a][^\u2018\u2019'\n]*+[\u2018\u2019']?"""
    r"|#[^\n]*+)",
    re.DOTALL,
)
CURLY_QUOTES = {**dict.fromkeys("\u201c\u201d\u201e", '"'), **dict.fromkeys("\u2018\u2019\u201a", "'")}

# These apply outside strings and comments, where none of them can alter what valid TOML means.
REPAIRS = {
    r"[\u200b\u200e\u200f\u2060\ufeff\x1a]": "",
    r"[^\S\n\t]": " ",
    r"(?m)^ *```\w* *$": "",
    r"(?<![\w.-])(?i:true)(?![\w.-]| *=)": "true",
    r"(?<![\w.-])(?i:false)(?![\w.-]| *=)": "false",
    r"(?im)^( *seeds *= *)(\d++(?:(?: ?[-\u2013] ?|, ?)\d++)+)(?= *$)": r'\1"\2"',
}

SYNTAX = 'give each key once, with text in quotes and lists in brackets, as in scenarios = ["f1", "f2"]'


def read_toml(content: bytes) -> dict[str, Any]:
    """Return the table in a file of any Unicode encoding. Comments may be in any encoding at all."""
    # This tells UTF-8, -16 and -32 apart by a byte-order mark, or else by the zeros in the first bytes.
    encoding = json.detect_encoding(content)
    try:
        text = content.decode(encoding, "surrogateescape" if encoding.startswith("utf-8") else "strict")
    except UnicodeDecodeError as error:
        raise BadValueError(f"it is not valid {encoding.upper()}; save the file as UTF-8") from error
    pieces = QUOTED_OR_COMMENT.split(re.sub(r"\r++\n?", "\n", text))
    pieces[::2] = map(functools.cache(_repaired), pieces[::2])
    pieces[1::2] = map(_straightened, pieces[1::2])
    _check_depth("".join(pieces[::2]))
    text = "".join(pieces)
    if unreadable := re.search(r"[\udc80-\udcff]", text):
        line = text.count("\n", 0, unreadable.start()) + 1
        raise BadValueError(
            f"line {line} is not valid UTF-8, and its letters would be a guess; save the file as UTF-8"
        )
    try:
        return tomllib.loads(text, parse_float=read_float)
    except RecursionError as error:
        raise BadValueError("it is nested too deeply to be a study") from error
    except tomllib.TOMLDecodeError as error:
        shown = _line_of(error, text).strip()[:80]
        raise BadValueError(f"it is not valid TOML: {error}, in {shown!r}; {SYNTAX}") from error
    except ValueError as error:
        raise BadValueError("it has a number with thousands of digits") from error


def _line_of(error: tomllib.TOMLDecodeError, text: str) -> str:
    """Return the line that the error names, or else the last one."""
    place = re.search(r"at line (\d+)", str(error))
    return text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]


def _repaired(text: str) -> str:
    for slip, meaning in REPAIRS.items():
        text = re.sub(slip, meaning, text)
    return text


def _straightened(piece: str) -> str:
    """Drop a comment, and give a string the straight quotes that a word processor has replaced."""
    if piece[0] == "#":
        return ""
    if piece[0] in CURLY_QUOTES:
        return CURLY_QUOTES[piece[0]] + piece[1:-1] + CURLY_QUOTES.get(piece[-1], piece[-1])
    return piece


def _check_depth(unquoted: str) -> None:
    if any(key.count(".") >= MAX_KEY_PARTS for key in re.split(r"[\n=,]", unquoted)):
        raise BadValueError(f"it has a dotted key of more than {MAX_KEY_PARTS} parts, which is the limit")
