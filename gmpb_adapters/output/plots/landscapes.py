"""Pictures of landscapes: surfaces, contours, animations and the variable-interaction matrix."""

import contextlib
import io
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes
from matplotlib.colors import LightSource
from matplotlib.figure import Figure
from PIL import Image, PngImagePlugin

from gmpb_adapters.output.files import CREATOR, write_file
from gmpb_adapters.output.plots.slices import Slice, interaction_matrix
from gmpb_adapters.output.plots.style import Chart, folded, house_style, users_style
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.landscape.landscape import Landscape

STILL_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
PANEL = (4.4, 3.7)  # inches
FRAME_MILLISECONDS = 400
MOST_FACETS = 300

Limits = tuple[float, float]
Painter = Callable[[Any, Slice, Limits], None]


def check_suffix(path: Path, animated: bool) -> None:
    """Refuse a kind of file that cannot hold the picture."""
    suffixes = (".gif",) if animated else STILL_SUFFIXES
    if path.suffix.lower() not in suffixes:
        raise BadValueError(f"cannot write {path}: its name must end in {' or '.join(suffixes)}")


def value_limits(pieces: Sequence[Slice]) -> Limits:
    """Return the lowest and the highest value in the slices, which must differ."""
    limits = min(piece.values.min() for piece in pieces), max(piece.values.max() for piece in pieces)
    if limits[1] - limits[0] <= 1e-12 * max(map(abs, limits)):
        raise BadValueError(f"there is nothing to draw: along these variables F is {limits[0]:g} everywhere")
    return limits


def draw_slice(piece: Slice, view: str, axes: Axes | None) -> Figure:
    """Draw one view of a slice in the user's style, into their axes or else into a new figure."""
    paint, limits = _painter(piece, view), value_limits([piece])
    if axes is not None and not isinstance(axes, Axes):
        raise BadTypeError(f"ax must be one of matplotlib's Axes, not {type(axes).__name__}")
    if axes is not None and (axes.name == "3d") != (paint is _surface):
        raise BadValueError("a surface, and only a surface, needs axes that were made with projection='3d'")
    with users_style() if axes is None else contextlib.nullcontext():
        target = axes or Chart(PANEL).add_subplot(projection=_projection(paint))
        _draw(paint, target, piece, limits)
    return target.figure.figure  # The axes may lie in a subfigure.


def save_slices(pieces: Sequence[Slice], views: Sequence[str], title: str, path: Path, dpi: int) -> None:
    """Draw a slice in each of the views, side by side. A GIF gets a frame per slice, all on one scale."""
    limits = value_limits(pieces)
    with house_style():
        _save((_slice_figure(piece, views, title, limits) for piece in pieces), path, dpi)


def save_gif(frames: Sequence[Image.Image], milliseconds: Sequence[int], path: Path) -> None:
    """Write an animation that repeats for ever, with each frame's duration."""
    buffer = io.BytesIO()
    animation = {"save_all": True, "append_images": frames[1:], "duration": list(milliseconds), "loop": 0}
    frames[0].save(buffer, "GIF", comment=CREATOR, **animation)
    write_file(path, buffer.getvalue())


def save_interactions(landscape: Landscape, title: str, path: Path, dpi: int) -> None:
    """Draw which variables share a sub-function: as an optimizer meets them, and sorted by group."""
    matrix, order = interaction_matrix(landscape), np.concatenate(landscape.groups)
    panels = {"variable": matrix, "place when sorted by sub-function": matrix[np.ix_(order, order)]}
    with house_style():
        figure = Figure((2 * PANEL[1], PANEL[1] + 0.2))
        figure.suptitle(folded(f"{title}: variables that share a sub-function", 80))
        for axes, (label, panel) in zip(figure.subplots(1, 2), panels.items(), strict=True):
            axes.imshow(panel, cmap="Blues", vmin=0, vmax=1.2)
            axes.set(xlabel=label, ylabel=label)
            axes.spines[:].set_visible(True)
            axes.locator_params(integer=True, min_n_ticks=1)
        _save([figure], path, dpi)


def _slice_figure(piece: Slice, views: Sequence[str], title: str, limits: Limits) -> Figure:
    painters = list(dict.fromkeys(_painter(piece, view) for view in views))
    figure = Figure((PANEL[0] * len(painters), PANEL[1]))
    figure.suptitle(folded(f"{title}, environment {piece.environment}", 45 * len(painters)))
    for place, paint in enumerate(painters, 1):
        _draw(
            paint, figure.add_subplot(1, len(painters), place, projection=_projection(paint)), piece, limits
        )
    return figure


def _painter(piece: Slice, view: str) -> Painter:
    return {"surface": _surface, "contour": _contour}[view] if len(piece.variables) == 2 else _curve


def _projection(paint: Painter) -> str | None:
    return "3d" if paint is _surface else None


def _draw(paint: Painter, axes: Axes, piece: Slice, limits: Limits) -> None:
    axes.set(**{f"{axis}label": f"x[{index}]" for axis, index in zip("xy", piece.variables, strict=False)})
    paint(axes, piece, limits)


def _surface(axes: Any, piece: Slice, limits: Limits) -> None:
    x, y = np.meshgrid(*piece.ticks)
    heights = (piece.values - limits[0]) / (limits[1] - limits[0])
    lit = LightSource(200, 50).shade_rgb(
        colormaps["viridis"](heights)[..., :3], heights, blend_mode="soft", vert_exag=len(x) / 2, fraction=0.9
    )
    facets = dict.fromkeys(("rcount", "ccount"), min(len(x), MOST_FACETS))
    # Smoothed edges would let the background shine through between the facets.
    axes.plot_surface(
        x, y, piece.values, facecolors=lit, shade=False, antialiased=False, rasterized=True, **facets
    )
    axes.set(zlim=limits, zlabel="F")
    axes.view_init(elev=35, azim=-125)
    axes.set_box_aspect((1, 1, 0.65), zoom=1.0)
    axes.locator_params(nbins=5)


def _contour(axes: Any, piece: Slice, limits: Limits) -> None:
    levels = ticker.MaxNLocator(24).tick_values(*limits)
    filled = axes.contourf(*piece.ticks, piece.values, levels, vmin=limits[0], vmax=limits[1])
    axes.contour(filled, colors="black", linewidths=0.25, linestyles="solid", alpha=0.5)
    if piece.holds_optimum:
        axes.plot(*piece.optimum, "+", color="crimson", markersize=8)
    axes.set_box_aspect(1)
    axes.figure.colorbar(filled, ax=axes, label="F", shrink=0.9, ticks=ticker.MaxNLocator(6))


def _curve(axes: Any, piece: Slice, limits: Limits) -> None:
    axes.plot(piece.ticks[0], piece.values)
    if piece.holds_optimum:
        axes.plot(piece.optimum, piece.values.max(), "+", color="crimson", markersize=8)
    margin = 0.05 * (limits[1] - limits[0])
    axes.set(ylabel="F", ylim=(limits[0] - margin, limits[1] + margin))


def _raster(figure: Figure, dpi: int) -> Image.Image:
    """Return the figure in 256 colours, which take a third of the space."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi)
    return Image.open(buffer).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)


def _save(figures: Iterable[Figure], path: Path, dpi: int) -> None:
    """Write the file that the suffix asks for. Only a GIF takes more than one figure."""
    buffer, suffix = io.BytesIO(), path.suffix.lower()
    if suffix == ".gif":
        frames = [_raster(figure, dpi) for figure in figures]
        save_gif(frames, [FRAME_MILLISECONDS] * len(frames), path)
        return
    if suffix == ".png":
        metadata = PngImagePlugin.PngInfo()
        metadata.add_text("Software", CREATOR)
        _raster(next(iter(figures)), dpi).save(buffer, "PNG", optimize=True, pnginfo=metadata)
    else:
        next(iter(figures)).savefig(buffer, format=suffix[1:], dpi=dpi)
    write_file(path, buffer.getvalue())
