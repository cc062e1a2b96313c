"""What a change costs with each generator, as a ratio to its cost with the native one."""

import time

from gmpb_adapters import Benchmark, get_scenario
from gmpb_core.scenario.scenario import GENERATORS

REPEATS = 7


def seconds(name: str, generator: str) -> float:
    benchmark = Benchmark(get_scenario(name, generator=generator, change_frequency=1), seed=101)
    start = time.process_time()
    benchmark.evaluate([benchmark.lower] * benchmark.budget)
    return time.process_time() - start


if __name__ == "__main__":
    for name in ("cec2025-f1", "cec2025-f5", "cec2025-f10"):
        rounds = [[seconds(name, generator) for generator in GENERATORS] for _ in range(REPEATS)]
        native, *others = map(min, zip(*rounds, strict=True))
        print(
            name, *(f"{each} {cost / native:.2f}" for each, cost in zip(GENERATORS[1:], others, strict=True))
        )
