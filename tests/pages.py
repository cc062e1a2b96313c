"""Following a page of the manual as its reader would."""

import re
import shlex
import sys
from pathlib import Path

from tests import warm

ROOT = Path(__file__).parents[1]


def section(address):
    """The text of a page or, for `page#anchor`, of the section under that second-level heading."""
    page, _, wanted = address.partition("#")
    text = (ROOT / page).read_text("utf-8")
    if not wanted:
        return text
    (found,) = (part for part in text.split("\n## ")[1:] if anchor(part.partition("\n")[0]) == wanted)
    return found


def anchor(heading):
    return re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-")


def examples(address, language="python"):
    return re.findall(rf"^```{language}\n(.*?)^```", section(address), re.DOTALL | re.MULTILINE)


def python(folder, *arguments):
    """What a new Python process prints in this folder."""
    done = warm.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def shell(folder, commands):
    """What these lines of `gmpb` commands print."""
    lines = [shlex.split(line, comments=True) for line in commands.replace("\\\n", "").splitlines()]
    assert {program for program, *_ in lines} == {"gmpb"}
    return "".join(python(folder, "-m", "gmpb_adapters", *arguments) for _, *arguments in lines)
