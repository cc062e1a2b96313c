"""Make the figure and the table of docs/tracking.md from its example: python -m benchmarks.tracking"""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from benchmarks.reference.markdown import Table, figure, filled
from gmpb_adapters import track
from gmpb_core.basics.arrays import Array

PAGE = Path(__file__).parents[1] / "docs" / "tracking.md"
SEEDS = range(101, 106)
FRAMES, CALLS_PER_FRAME = 12, 1000
SHOWN = "pymoo:DE(pop_size=20)"
STOCK = ("cooperative:pymoo:DE", "pymoo:DE", SHOWN, "pymoo:CMAES", "nevergrad:TwoPointsDE")
BASELINES = ("baseline:cooperative-es", "baseline:cooperative-pso", "baseline:mqso", "baseline:random")
FREQUENCY = 1
"""The variable that the figure shows."""


class Frames(NamedTuple):
    """For each frame of a run: the lowest misfit in millivolts, that point's frequency, and the true one."""

    misfits: Array
    estimates: Array
    truths: Array


def follow(example: dict[str, Any], optimizer: str, reaction: str, seed: int) -> Frames:
    """Track the page's sensor. The frames are scored as the sensor knows them, whatever was detected."""
    sensor, calls = example["Sensor"](seed), []

    def loss(x: Array) -> float:
        misfit: float = sensor.misfit(x)
        calls.append((1000 * misfit, x[FREQUENCY], sensor.truth[FREQUENCY]))
        return misfit

    box = example["LOWER"], example["UPPER"]
    track(optimizer, loss, *box, budget=FRAMES * CALLS_PER_FRAME, reaction=reaction, seed=seed)
    frames = np.reshape(calls, (FRAMES, CALLS_PER_FRAME, 3))
    return Frames(*frames[np.arange(FRAMES), frames[..., 0].argmin(axis=1)].T)


def table(runs: dict[tuple[str, str], list[Frames]]) -> Table:
    def cell(optimizer: str, reaction: str) -> str:
        misfits = [run.misfits[1:] for run in runs.get((optimizer, reaction), [])]
        return figure(np.exp(np.log(misfits).mean())) if misfits else ""

    yield "optimizer", '`reaction="none"`', '`reaction="auto"`'
    for optimizer in (*STOCK, *BASELINES):
        yield f"`{optimizer}`", cell(optimizer, "none"), cell(optimizer, "auto")


def draw(runs: dict[tuple[str, str], list[Frames]]) -> Figure:
    picture = Figure(figsize=(9, 3.4), layout="constrained")
    left, right = picture.subplots(1, 2)
    frames = np.arange(1, FRAMES + 1)
    left.plot(frames, runs[SHOWN, "none"][0].truths, color="0.75", linewidth=5, label="true")
    for reaction, label, color in (("none", "no reaction", "#D55E00"), ("auto", "diversify", "#0072B2")):
        misfits = np.array([run.misfits for run in runs[SHOWN, reaction]])
        left.plot(frames, runs[SHOWN, reaction][0].estimates, "o-", color=color, markersize=4, label=label)
        right.plot(frames, np.median(misfits, axis=0), "o-", color=color, markersize=4)
        right.fill_between(frames, misfits.min(axis=0), misfits.max(axis=0), color=color, alpha=0.15, lw=0)
    right.axhline(0.1, color="0.4", linestyle=":", label="noise")
    left.set(xlabel="frame", ylabel="frequency of the first tone (Hz)")
    right.set(xlabel="frame", ylabel="lowest misfit (mV)", yscale="log")
    right.yaxis.set_major_formatter("{x:g}")
    picture.legend(loc="outside upper center", ncols=4, frameon=False)
    return picture


def main() -> None:
    page = PAGE.read_text("utf-8")
    example: dict[str, Any] = {}
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], example)
    pairs = [*((name, "none") for name in STOCK), *((name, "auto") for name in (*STOCK, *BASELINES))]
    runs = {pair: [follow(example, *pair, seed) for seed in SEEDS] for pair in pairs}
    draw(runs).savefig(PAGE.parent / "images" / "tracking.png", dpi=110)
    PAGE.write_text(filled(PAGE.read_text("utf-8"), {"signal": table(runs)}), "utf-8")


if __name__ == "__main__":
    main()
