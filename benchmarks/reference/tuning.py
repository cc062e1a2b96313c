"""The winners of the grid in benchmarks/studies/tuning.toml.

It adds the runs of any folders that it is given to tuning.csv, and prints each optimizer's best setting.
"""

import argparse
from collections import defaultdict
from pathlib import Path

from benchmarks.reference.kept_runs import add_runs, kept_errors
from gmpb_adapters import Study
from gmpb_adapters.results.identity import Method
from gmpb_adapters.statistics.scores import score
from gmpb_adapters.studies.study import jobs_of
from gmpb_core.basics.options import without_options

RUNS = Path(__file__).with_suffix(".csv")
GRID = Path(__file__).parents[1] / "studies" / "tuning.toml"


def winners() -> dict[str, Method]:
    """Return the setting with the best score, for each optimizer that has all the runs of its grid."""
    errors, unfinished = kept_errors(RUNS), set()
    grids = defaultdict(lambda: defaultdict(lambda: defaultdict(dict)))
    for method, family, seed in (job.identity for job in jobs_of(Study.from_file(GRID))):
        name = without_options(method.optimizer)
        error = errors.get((method.optimizer, method.reaction), {}).get((family.scenario.name, str(seed)))
        if error is None:
            unfinished.add(name)
        grids[name][family][method][seed] = error
    return {name: next(iter(score(grid).scores)) for name, grid in grids.items() if name not in unfinished}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    add_runs(RUNS, parser.parse_args().folders)
    for winner in winners().values():
        print(f'{{name = "{winner.optimizer}", reaction = "{winner.reaction}"}}')
