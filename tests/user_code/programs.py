"""A user's files in a folder, and programs that run there in a process of their own."""

import sys
import textwrap

from tests import warm

HEAD = """
import sys, warnings
from gmpb_adapters import Scenario, Study, compare, run, run_study
SCENARIO = Scenario(groups=(2,), change_frequency=20, environments=3)
def place(result): return result.records[-1].best_position[0]
def studied(optimizer, seeds=1, out=None, **options):
    results = run_study(Study(optimizer, SCENARIO, seeds), out, jobs=1, progress=False, **options)
    return [float(place(result)) for result in results]
"""


def staying_at(expression, top=""):
    """A module whose `search` evaluates one point, so that a result shows the value of the expression."""
    body = f"    while not problem.finished:\n        problem.evaluate([{expression}] * problem.dimension)\n"
    return f"{textwrap.dedent(top)}\ndef search(problem, seed):\n{body}"


def write(folder, **modules):
    folder.mkdir(exist_ok=True)
    for name, text in modules.items():
        (folder / f"{name}.py").write_text(text)


def script(folder, text, *arguments):
    """Run it as a file. Its standard output comes back as a Python value, with its standard error."""
    (folder / "script.py").write_text(HEAD + textwrap.dedent(text))
    command = [sys.executable, "-B", "script.py", *arguments]
    done = warm.run(command, cwd=folder, capture_output=True, text=True, frameworks=False)
    assert done.returncode == 0, done.stderr
    return eval(done.stdout), done.stderr
