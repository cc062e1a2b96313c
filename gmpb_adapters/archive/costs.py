"""The time that each listed optimizer takes for an evaluation, measured in one sitting on an idle machine.

The `seconds` of the shipped runs cannot serve, because those were made on several busy machines.
"""

import json
from pathlib import Path
from typing import NamedTuple

COSTS = Path(__file__).with_name("costs.json")


class Costs(NamedTuple):
    """One sitting: its processor, and the microseconds of each optimizer that it measured."""

    processor: str
    microseconds: dict[str, float]


def measured_costs() -> Costs:
    """Return the costs that benchmarks/reference/costs.py has measured."""
    return Costs(**json.loads(COSTS.read_text("utf-8")))
