"""Start-up time and memory, each measured in a new process."""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.measurements.timing import seconds, side_by_side
from benchmarks.reference.markdown import Table

FIRST_EVALUATION = "from gmpb_adapters import Benchmark; b = Benchmark('f1', seed=1); b.evaluate(b.lower)"

PEAK_MEGABYTES_BY_ENVIRONMENT = """
import resource, sys
import numpy as np
from gmpb_adapters import Benchmark, get_scenario

benchmark = Benchmark(get_scenario("f15", challenging=True), seed=1)
unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
peaks, rng = [], np.random.default_rng(0)
benchmark.on_change(lambda _: peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit))
while not benchmark.finished:
    benchmark.evaluate(rng.normal(benchmark.landscape.optimum_position, 2, (100, 200)))
print(peaks)
"""


def python(program: str, cache: str) -> str:
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)


def measure() -> Table:
    yield "work", "measured"
    with tempfile.TemporaryDirectory() as cache:
        cold = seconds(partial(python, FIRST_EVALUATION, cache))
        bare, warm = side_by_side(
            partial(python, "import numba", cache), partial(python, FIRST_EVALUATION, cache), turns=3
        )
        for work, time in (("import and first evaluation", warm), ("the same after installing", cold)):
            yield work, f"{time:.1f} s, {time / bare:.1f} times `import numba`"
        python(FIRST_EVALUATION + "; b.evaluate([b.lower] * b.change_frequency)", cache)  # compiles a change
        peaks = json.loads(python(PEAK_MEGABYTES_BY_ENVIRONMENT, cache))
    yield (
        "peak memory of challenging f15",
        f"{peaks[1]:.0f} MB after two environments, {peaks[-1]:.0f} MB after {len(peaks)}",
    )
