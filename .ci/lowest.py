"""Print each dependency pinned to its lowest declared release, as a requirements file for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["testing"]:
    name, lowest = re.split(r">=|,", requirement)[:2]
    print(f"{name}=={lowest}")
