"""The format of IOHprofiler.

Its tools take a running minimum of the error, which would hide every change. So each environment is
written as an IOH run of its own, with the evaluations counted from its start.
"""

import json
import math
from collections.abc import Iterator
from typing import Any

from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.departures import departures
from gmpb_adapters.output.files import file_names
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.statistics.grid import Grid
from gmpb_core.basics.digests import digest
from gmpb_core.basics.errors import BadValueError
from gmpb_core.benchmark.indicators import trace_checkpoints
from gmpb_core.generation.streams import GENERATOR_VERSION
from gmpb_core.scenario.catalog import LARGE_SCALE, SCENARIO_NAMES
from gmpb_core.scenario.scenario import NATIVE

FORMAT_VERSION = "0.3.22"
COLUMNS = ("evaluations", "raw_y")
NUMBERS = {name: int(name.rpartition("f")[2]) + 100 * (name not in LARGE_SCALE) for name in SCENARIO_NAMES}
OTHER_NUMBERS = range(1000, 2**15)  # iohinspector keeps the number in 16 bits.
WARNING = (
    "Each environment is one IOH run. The environments of a run depend on each other, so the significance "
    "tests of IOH's tools do not hold for them; use those of gmpb report."
)


def ioh_files(selection: Selection) -> dict[str, str]:
    """Return the text of each file, by its path within the export."""
    grid, labels = selection.grid, selection.labels
    folders = dict(zip(labels.optimizers, file_names(labels.optimizers.values()), strict=True))
    stems = dict(zip(labels.scenarios, file_names(labels.scenarios.values()), strict=True))
    numbers = dict(zip(grid.families, _function_numbers(grid), strict=True))
    files = {}
    for family, method, runs in grid.groups():
        scenario, optimizer = labels[family], labels[method]
        if not all(math.isfinite(run.offline_error) for run in runs):
            raise BadValueError(f"IOH's format cannot hold the infinite errors of {optimizer} on {scenario}")
        number, dimension = numbers[family], runs[0].scenario.dimension
        function = f"f{number}_{stems[family]}"
        data_path = f"data_{function}/IOHprofiler_f{number}_DIM{dimension}.dat"
        entries, blocks = zip(*_environments(runs, sorted(grid.seeds(family))), strict=True)
        description = {
            "version": FORMAT_VERSION,
            "suite": "GMPB",
            "function_id": number,
            "function_name": scenario,
            "generator": runs[0].scenario.generator,
            "maximization": False,
            "algorithm": {"name": optimizer, "info": ", ".join(filter(None, method[:4]))},
            "attributes": COLUMNS,
            "run_attributes": ["seed", "environment"],
            "scenarios": [{"dimension": dimension, "path": data_path, "runs": entries}],
        }
        files[f"{folders[method]}/IOHprofiler_{function}.json"] = json.dumps(description) + "\n"
        files[f"{folders[method]}/{data_path}"] = "".join(blocks)
    return files


def _function_numbers(grid: Grid) -> Iterator[int]:
    """Yield a number for each scenario that depends on all its settings, as IOH's tools pool by it."""
    taken = set()
    for scenario, version in grid.families:
        if (scenario.generator, version) == (NATIVE, GENERATOR_VERSION) and not departures(scenario):
            yield NUMBERS[scenario.name]
            continue
        place = int(digest([scenario._identity(), version]), 16)
        while (number := OTHER_NUMBERS[place % len(OTHER_NUMBERS)]) in taken:
            place += 1
        taken.add(number)
        yield number


def _environments(runs: list[RunResult], seeds: list[int]) -> Iterator[tuple[dict[str, Any], str]]:
    """Yield the entry and the block of data of each environment."""
    checkpoints = trace_checkpoints(runs[0].change_frequency).tolist()
    for run in runs:
        instance = seeds.index(run.seed) + 1  # iohinspector keeps it in 16 bits, which a seed may not fit.
        for record in run.records:
            first_reached: dict[float, int] = {}
            for evaluations, error in zip(checkpoints, record.trace.tolist(), strict=True):
                first_reached.setdefault(error, evaluations)
            best = min(first_reached)
            rows = {evaluations: error for error, evaluations in first_reached.items()}
            rows[checkpoints[-1]] = best
            entry = {
                "instance": instance,
                "evals": checkpoints[-1],
                "best": {"evals": first_reached[best], "y": best, "x": []},
                "seed": run.seed,
                "environment": record.environment,
            }
            yield entry, "".join(f"{left} {right}\n" for left, right in (COLUMNS, *rows.items()))
