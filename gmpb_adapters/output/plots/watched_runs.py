"""The animation of a run: the moving landscape with the optimizer's points, beside its error."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps, ticker
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from gmpb_adapters.basics.text import visible
from gmpb_adapters.output.plots.landscapes import save_gif, value_limits
from gmpb_adapters.output.plots.slices import Slice
from gmpb_adapters.output.plots.style import COLORS, folded, house_style
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.runs.watching import Step
from gmpb_core.basics.arrays import Array

WIDTH, HEIGHT, REMARK_HEIGHT = 7.4, 4.0, 0.3  # inches
STEP_MILLISECONDS, BEFORE_CHANGE_MILLISECONDS, END_MILLISECONDS = 160, 600, 2000
SMALLEST_ERROR = 1e-8
"""A logarithmic axis has no 0, so the curve stays at this height."""
SHADES = 12
GROUND = colormaps["Blues"](np.linspace(0.02, 0.75, SHADES))
ORANGE, GOLD = COLORS[1], "gold"
POINTS = {"marker": "o", "markersize": 3.3, "markeredgewidth": 0, "color": "0.1", "linestyle": ""}
BEST = {"marker": "o", "markersize": 7, "markeredgecolor": "white", "color": ORANGE, "linestyle": ""}
OPTIMUM = {"marker": "*", "markersize": 17, "markeredgecolor": "0.1", "color": GOLD, "linestyle": ""}
UNCLIPPED = {"clip_on": False, "in_layout": False}


def save_run(
    result: RunResult,
    steps: Sequence[Sequence[Step]],
    pieces: Sequence[Slice],
    title: str,
    remark: str,
    path: Path,
    dpi: int,
) -> None:
    """Write a GIF with a frame for each step of the slices' environments. The remark is about the slices."""
    with house_style():
        scene = _Scene(result, pieces, title, remark, dpi)
        frames: list[Image.Image] = []
        durations: list[int] = []
        for piece in pieces:
            own = steps[piece.environment]
            frames += scene.frames(piece, own)
            durations += [*[STEP_MILLISECONDS] * (len(own) - 1), BEFORE_CHANGE_MILLISECONDS]
    save_gif(frames, [*durations[:-1], END_MILLISECONDS], path)


class _Scene:
    """One figure for all frames. Its background is drawn once for each environment, which saves most time."""

    def __init__(self, result: RunResult, pieces: Sequence[Slice], title: str, remark: str, dpi: int) -> None:
        self._result, self._levels = result, _levels(pieces)
        self._figure = Figure((WIDTH, HEIGHT + REMARK_HEIGHT * bool(remark)), dpi=dpi)
        self._canvas: Any = FigureCanvasAgg(self._figure)
        detection = "" if result.detection == "informed" else f" and the detection {result.detection}"
        heading = (f"{result.optimizer} with the reaction {result.reaction}{detection}", title)
        self._figure.suptitle("\n".join(folded(visible(line), 100) for line in heading), fontsize="medium")
        self._map, self._chart = self._figure.subplots(1, 2, width_ratios=(1, 1.15))
        self._prepare_map(pieces[0], remark)
        self._prepare_chart(pieces[0].environment)
        self._figure.draw_without_rendering()
        self._figure.set_layout_engine("none")  # Nothing may shift between two frames.

    def frames(self, piece: Slice, steps: Sequence[Step]) -> Iterator[Image.Image]:
        """Yield a frame for each step in the slice's environment."""
        ground = _draw_ground(self._map, piece, self._levels)
        shading = " (darker is higher)" if len(piece.variables) == 2 else ""
        self._map.set_title(f"environment {piece.environment}{shading}")
        self._optimum.set_data(*_placed(piece.optimum[None], piece))
        self._canvas.draw()
        background = self._canvas.copy_from_bbox(self._figure.bbox)
        for step in steps:
            self._show(piece, step)
            self._canvas.restore_region(background)
            for artist in (self._points, self._optimum, self._best, self._curve, self._tip, self._score):
                self._figure.draw_artist(artist)
            yield self._image()
        ground.remove()

    def _prepare_map(self, piece: Slice, remark: str) -> None:
        axes, names = self._map, [f"x[{index}]" for index in piece.variables]
        axes.set(title="environment", xlabel=names[0], xlim=piece.ticks[0][[0, -1]], box_aspect=1)
        if len(names) == 2:
            axes.set(ylabel=names[1], ylim=piece.ticks[1][[0, -1]])
        else:
            low, high = self._levels[[0, -1]]
            axes.set(ylabel="F", ylim=(low, high + 0.05 * (high - low)))
        axes.spines[:].set_visible(True)
        axes.locator_params(nbins=4)
        self._points, self._best, self._optimum = marks = [
            axes.plot([], [], animated=True, **style)[0] for style in (POINTS, BEST, OPTIMUM | UNCLIPPED)
        ]
        self._figure.legend(
            marks,
            ["points just evaluated", "best since the change", "optimum"],
            loc="outside lower center",
            ncols=len(marks),
            title=remark.replace(". ", ".\n"),
            title_fontsize="small",
        ).get_title().set_multialignment("center")

    def _prepare_chart(self, first_environment: int) -> None:
        axes, result = self._chart, self._result
        start = first_environment * result.change_frequency
        evaluations, errors = result.trace
        shown = (evaluations > start) & np.isfinite(errors)
        self._evaluations, self._errors = evaluations[shown], np.maximum(errors[shown], SMALLEST_ERROR)
        axes.set(xlabel="evaluations", ylabel="error", yscale="log", xlim=(start, result.evaluations))
        if shown.any():
            low, high = self._errors.min() / 1.5, self._errors.max() * 1.5
            axes.set_ylim(min(low, high / 10), high)
            if high < 100 * low:  # The powers of ten alone would be too few ticks.
                axes.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(ticker.NullFormatter())
        axes.locator_params(axis="x", nbins=5, integer=True)
        for change in range(start + result.change_frequency, result.evaluations, result.change_frequency):
            axes.axvline(change, color="0.85", linewidth=0.8)
        (self._curve,) = axes.plot([], [], color=ORANGE, animated=True)
        (self._tip,) = axes.plot([], [], animated=True, **BEST, **UNCLIPPED)
        self._score = axes.text(0.5, 1.03, "", transform=axes.transAxes, ha="center", animated=True)

    def _show(self, piece: Slice, step: Step) -> None:
        self._points.set_data(*_placed(step.points, piece))
        self._best.set_data(*_placed(step.best_position[None], piece))
        now = piece.environment * self._result.change_frequency + step.evaluations
        past, error = self._evaluations < now, max(step.error, SMALLEST_ERROR)
        self._curve.set_data([*self._evaluations[past], now], [*self._errors[past], error])
        self._tip.set_data([now], [error])
        score = f"; E_BBC of the run: {self._result.e_bbc:.3g}" if now == self._result.evaluations else ""
        self._score.set_text(f"error: {step.error:.3g}{score}")

    def _image(self) -> Image.Image:
        """Return the canvas in few colours. With one palette, a GIF stores only what differs in a frame."""
        image = Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")
        return image.quantize(palette=_palette(), dither=Image.Dither.NONE)


def _levels(pieces: Sequence[Slice]) -> Array:
    """Return the values at which the shade changes. Most lie high, so that the peaks stand out."""
    low, high = value_limits(pieces)
    shares = 1 - np.linspace(1, 0, SHADES + 1)[1:-1] ** 2
    return np.unique([low, *np.quantile([piece.values for piece in pieces], shares), high])


def _draw_ground(axes: Any, piece: Slice, levels: Array) -> Any:
    if len(piece.variables) == 1:
        return axes.fill_between(piece.ticks[0], levels[0], piece.values, color=GROUND[SHADES // 2])
    return axes.contourf(*piece.ticks, piece.values, levels, colors=GROUND)


def _placed(points: Array, piece: Slice) -> tuple[Array, Array]:
    """Return where points are drawn. Along one variable, they sit on the curve."""
    if len(piece.variables) == 1:
        return points[:, 0], np.interp(points[:, 0], piece.ticks[0], piece.values)
    return points[:, 0], points[:, 1]


def _palette() -> Image.Image:
    """Return the ground's shades, and the blends of each ink with white that smooth edges need."""
    inks = [to_rgb(each) for each in ("black", ORANGE, GOLD)]
    blends = [np.linspace(ink, 1, count) for ink, count in zip(inks, (9, 4, 2), strict=True)]
    palette = Image.new("P", (1, 1))
    palette.putpalette((255 * np.vstack([GROUND[:, :3], *blends])).round().astype(np.uint8).tobytes())
    return palette
