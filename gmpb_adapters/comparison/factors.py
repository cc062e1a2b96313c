"""Factors: the fields, the options and the dimension that take several values among the runs."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from gmpb_adapters.basics.text import distinct, listed, visible
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.departures import differences, spelled_fields, standard_of
from gmpb_adapters.labels.short_names import NAME, ShortNames
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.grid import Grid
from gmpb_core.basics.options import join_shown, read_literal, split_shown
from gmpb_core.scenario.catalog import LARGE_SCALE
from gmpb_core.scenario.scenario import Scenario

DIMENSION, FREQUENCY = "dimension", "change_frequency"
SHAPE = ("groups", "separable")
STRUCTURES = 5
"""f1 to f15 are five structures in three sizes: f1, f6 and f11 are one structure."""
TAKEN = (
    *("label", "optimizer", "reaction", "detection", "code", "scenario", "departures", "generator_version"),
    *("runs", "seeds", "caveats", "revision", "generator", "shipped"),
)
"""The columns of a summary, whose names an option cannot have there."""


class Level(NamedTuple):
    """One value of a factor. Levels sort by their place.

    Attributes:
        place: the number, the middle of a range, or the sum of a list of sizes.
        text: how it is shown.
        value: what a table of data holds: a number if it is one, and None for an option that was not given.
    """

    place: float
    text: str
    value: object

    @property
    def is_number(self) -> bool:
        """Whether it can stand on an axis."""
        return type(self.value) in (int, float)


DEFAULT = Level(-float("inf"), "default", None)
Levels = Mapping[Any, Level]
"""A factor's level for each method, or for each family of instances."""
FieldLevels = Mapping[InstanceFamily, Mapping[str, Level]]


class Cell(NamedTuple):
    """The runs of one optimizer on one scenario."""

    family: InstanceFamily
    method: Method


class Sweep(NamedTuple):
    """Cells between which nothing but one factor varies.

    Attributes:
        held: what tells it from the factor's other sweeps. It is empty if the sweep covers all scenarios.
        values: the factor's values in order, as text.
        positions: the same as numbers, if all of them are single numbers.
        lines: for each method its cell at each value, or None where it has no runs.
        of_option: whether the factor is an option. A line is then a method without that option.
        repeats_shared: whether `held` states nothing beyond its factor's `shared`.
    """

    held: str
    values: list[str]
    positions: list[float] | None
    lines: dict[Method, list[Cell | None]]
    of_option: bool
    repeats_shared: bool = False

    @property
    def families(self) -> set[InstanceFamily]:
        """The families of instances that the sweep covers."""
        return {cell.family for line in self.lines.values() for cell in line if cell}


class Factor(NamedTuple):
    """A factor, with its level for each optimizer if it is an option, and else for each scenario.

    It has no sweeps if it never varies alone. `shared` gives the settings that their `held` leaves out,
    `shared_fields` the fields of those settings, and `line_names` what their lines are called.
    """

    name: str
    sweeps: list[Sweep]
    levels: Levels
    shared: str
    shared_fields: set[str]
    line_names: dict[Method, str]
    of_option: bool

    def value(self, cell: Cell) -> object:
        """Return the factor's value for these runs, as a table of data holds it."""
        return self.levels[cell.method if self.of_option else cell.family].value


def factors(selection: Selection) -> dict[str, Factor]:
    """Return the factors of the scenarios, and then those of the optimizers."""
    found = {factor.name: factor for factor in _scenario_factors(selection)}
    for factor in _option_factors(selection):
        name = f"option_{factor.name}" if factor.name in found or factor.name in TAKEN else factor.name
        found[name] = factor._replace(name=name)
    return found


def swept(selection: Selection) -> list[Factor]:
    """Return the factors that a report shows. They have sweeps, and do not merely repeat the dimension."""
    found = factors(selection)
    covered = {name: [sweep.families for sweep in factor.sweeps] for name, factor in found.items()}
    repeats = [name for name in SHAPE if covered.get(name) == covered.get(DIMENSION)]
    return [factor for name, factor in found.items() if factor.sweeps and name not in repeats]


def _scenario_factors(selection: Selection) -> Iterator[Factor]:
    grid = selection.grid
    scenarios = [family.scenario for family in grid.families]
    levels = {family: _field_levels(family.scenario) for family in grid.families}
    # What a standard name implies, such as the groups of f1 and of f2, was not varied by anyone.
    chosen = {DIMENSION}.union(*(differences(each, standard_of(each)) for each in scenarios))
    if len({Fraction(each.change_frequency, each.dimension) for each in scenarios}) == 1:
        chosen.discard(FREQUENCY)
    for field in next(iter(levels.values())):
        own = {family: each[field] for family, each in levels.items()}
        if len(set(own.values())) > 1 and ((rows := _rows(levels, field)) or field in chosen):
            headings, repeats, short = _held(levels, rows)
            sweeps = []
            for row, held, repeated in zip(rows, headings, repeats, strict=True):
                sweep = _sweep(held, {own[each]: _cells(grid, each) for each in row}, grid.methods, False)
                sweeps.append(sweep._replace(repeats_shared=repeated))
            shared, names = visible(short.shared), selection.labels.optimizers
            yield Factor(field, sweeps, own, shared, short.shared_fields, names, of_option=False)


def _field_levels(scenario: Scenario) -> dict[str, Level]:
    levels = {}
    for field, text in spelled_fields(scenario).items():
        value = getattr(scenario, field)
        if field in ("groups", "overrides"):
            levels[field] = Level(sum(value) if field == "groups" else len(value), text, text)
        elif isinstance(value, tuple):
            levels[field] = Level(sum(value) / 2, text, value[0] if value[0] == value[1] else text)
        else:
            levels[field] = Level(0 if isinstance(value, str) else value, text, value)
    return levels | {DIMENSION: Level(scenario.dimension, str(scenario.dimension), scenario.dimension)}


def _rows(levels: FieldLevels, field: str) -> list[list[InstanceFamily]]:
    """Return the sets of scenarios that differ in nothing but the field, and in what follows from it."""
    sizing = field in (DIMENSION, *SHAPE)
    free = {field, DIMENSION, *(SHAPE if field == DIMENSION else ())}
    own = {family: each[field] for family, each in levels.items()}
    rows: list[list[InstanceFamily]] = []
    covered: set[InstanceFamily] = set()
    # Across names first: the competition's scenarios are sweeps around its F2. With the size of a problem,
    # the change frequency either stays or grows in proportion.
    for by_name, per_variable in itertools.product(
        (False, True)[field in SHAPE :], (False, True)[: 1 + sizing]
    ):
        alike = defaultdict(list)
        for family in levels:
            scenario, version = family
            held: dict[str, Hashable] = {
                key: level for key, level in levels[family].items() if key not in free
            }
            if per_variable:
                held[FREQUENCY] = Fraction(scenario.change_frequency, scenario.dimension)
            kind = scenario.name if by_name else _structure(scenario) if sizing else None
            alike[kind, version, *held.values()].append(family)
        for row in alike.values():
            if _are_distinct(row, own) and covered.isdisjoint(row):
                rows.append(row)
                covered.update(row)
    return rows


def _structure(scenario: Scenario) -> int | None:
    if LARGE_SCALE.get(scenario.name) != (scenario.groups, scenario.separable):
        return None
    return list(LARGE_SCALE).index(scenario.name) % STRUCTURES


def _held(levels: FieldLevels, rows: list[list[InstanceFamily]]) -> tuple[list[str], list[bool], ShortNames]:
    """Return a heading for each row, whether that repeats what all rows share, and the names behind them."""
    varying = {
        key
        for row in rows
        for family in row
        for key, level in levels[family].items()
        if level != levels[row[0]][key]
    }
    # A heading names one scenario of the row for each name that occurs in it.
    leaders = [[*{family.scenario.name: family for family in row}.values()] for row in rows]
    followers = set().union(*rows).difference(*leaders)
    rest = {family: replace(family.scenario, label=None) for family in levels if family not in followers}
    short = ShortNames(list(rest.values()), ignored=varying)
    names = dict(zip(rest, map(visible, short.names), strict=True))
    headings = (listed([names[family] for family in row]) * (len(rest) > 1) for row in leaders)
    stated = dict(zip(rest, short.stated, strict=True))
    repeats = [all(stated[family] == {NAME} <= short.shared_fields for family in row) for row in leaders]
    return distinct(headings), repeats, short


def _cells(grid: Grid, family: InstanceFamily) -> dict[Method, Cell]:
    return {method: Cell(family, method) for method in grid.cells[family]}


def _sweep(
    held: str, cells: Mapping[Level, Mapping[Method, Cell]], lines: list[Method], of_option: bool
) -> Sweep:
    """Make a sweep from the cell of each line at each level."""
    levels = sorted(cells, key=lambda level: level[:2])
    rows = {line: [cells[level].get(line) for level in levels] for line in lines}
    return Sweep(
        held,
        [visible(level.text) for level in levels],
        [level.place for level in levels] if all(level.is_number for level in levels) else None,
        {line: row for line, row in rows.items() if any(row)},
        of_option,
    )


def _option_factors(selection: Selection) -> Iterator[Factor]:
    methods, labels = selection.grid.methods, selection.labels
    of_optimizers = {key for method in methods for key in split_shown(method.optimizer)[2]}
    for part in ("optimizer", "reaction"):
        read = {method: split_shown(getattr(method, part)) for method in methods}
        bare = {method: (name, *arguments) for method, (name, arguments, _) in read.items()}
        for option in sorted({key for *_, options in read.values() for key in options}):
            levels = {method: _option_level(options.get(option)) for method, (*_, options) in read.items()}
            if len({(bare[method], level) for method, level in levels.items()}) > len(set(bare.values())):
                lines = _lines(part, option, levels)
                sweeps = list(_option_sweeps(selection, lines, levels))
                name = f"reaction_{option}" if part == "reaction" and option in of_optimizers else option
                fields, names = labels.names.shared_fields, labels.of_lines(lines, option)
                yield Factor(name, sweeps, levels, labels.shared, fields, names, of_option=True)


def _option_level(text: str | None) -> Level:
    """Return the level of an option's value as it stands in a name, or `DEFAULT` if it is not there."""
    if text is None:
        return DEFAULT
    try:
        value = read_literal(text)
    except ValueError:  # It is an object, such as Nudge(step=0.2).
        value = text
    if isinstance(value, int | float):
        return Level(value, str(value), value)
    shown = value if isinstance(value, str) else text
    return Level(float("inf"), shown, shown)


def _lines(part: str, option: str, levels: Mapping[Method, Level]) -> dict[Method, list[Method]]:
    """Group the methods that differ in nothing but the option of this part, under the method without it."""
    alike: dict[Method, list[Method]] = defaultdict(list)
    for method in levels:
        name, arguments, options = split_shown(getattr(method, part))
        options.pop(option, None)
        # The digest of an object covers its settings, so it splits a line only if levels would repeat.
        without: dict[str, Any] = {part: join_shown(name, options, arguments), "code": None}
        alike[method._replace(**without)].append(method)
    by_code = defaultdict(list)
    for line, methods in alike.items():
        apart = not _are_distinct(methods, levels)
        for method in methods:
            by_code[line._replace(code=method.code) if apart else line].append(method)
    return {line: methods for line, methods in by_code.items() if _are_distinct(methods, levels)}


def _are_distinct(keys: Sequence[Hashable], levels: Levels) -> bool:
    """Whether there are several, each at a level of its own."""
    return len({levels[key] for key in keys}) == len(keys) > 1


def _option_sweeps(
    selection: Selection, lines: Mapping[Method, list[Method]], levels: Levels
) -> Iterator[Sweep]:
    grid = selection.grid
    for family, row in grid.cells.items():
        cells: dict[Level, dict[Method, Cell]] = defaultdict(dict)
        for line, methods in lines.items():
            for method in filter(row.__contains__, methods):
                cells[levels[method]][line] = Cell(family, method)
        if len(cells) > 1:
            yield _sweep(selection.labels[family] * (len(grid.families) > 1), cells, list(lines), True)
