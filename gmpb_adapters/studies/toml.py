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

# A string may lack its end, so that no text is ever searched twice.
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

# The first pattern that is found in the message and the line names the cause.
CAUSES = {
    r"Cannot (overwrite|declare|mutate|redefine)|Duplicate": "give each key only once; for several tables, "
    "write [[optimizers]] with double brackets",
    r"Unescaped|Invalid hex": "write a backslash twice, or put the text in single quotes",
    r"Illegal character|Unterminated|Expected \"'\"": "a quote that opens there is never closed",
    r"\n\s*[\"']?[\w-]+[\"']?\s*:|[{,]\s*[\"']\w+[\"']\s*:": "a key is followed by =, not by a colon",
    r"=\s*\(": "a list goes in square brackets, as in groups = [2, 3]",
    r"=\s*(?i:none|null)\b": "TOML has no None; leave the key out to get its default",
    r"=\s*\d+[, '.]\d+\s*$": "write a number without separators and with a decimal point, as in 10000 or 0.5",
    r"=\s*0\d": "write a number without leading zeros",
    r"inline table|initial character for a key": "a table in braces stands on one line, with commas only "
    "between its entries",
    r"Unclosed array": "a list needs a comma between its entries, and a closing bracket",
    r"Invalid value": 'names and ranges go in quotes, as in scenarios = ["f1-f5"]',
    r"Expected newline": 'each key stands on a line of its own, and a list goes in brackets: ["f1", "f2"]',
    r"": "each line holds key = value, or a comment that begins with #",
}


def read_toml(content: bytes) -> dict[str, Any]:
    """The table in a file of any Unicode encoding. Comments may be in any encoding at all."""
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
        place = re.search(r"at line (\d+)", str(error))
        line_text = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
        shown = line_text.strip()[:80]
        cause = next(
            cause for sign, cause in CAUSES.items() if re.search(sign, f"{str(error)[:200]}\n{shown}")
        )
        raise BadValueError(f"it is not valid TOML: {error}, in {shown!r}; {cause}") from error
    except ValueError as error:
        raise BadValueError("it has a number with thousands of digits") from error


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
