"""Following a page of the manual as its reader would."""

import re
import shlex
import sys
from pathlib import Path

from tests import warm

ROOT = Path(__file__).parents[1]


def examples(page, language="python"):
    text = (ROOT / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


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
