"""Factors: the fields, the options and the dimension that take several values among the runs."""

import ast
import itertools
import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.runs import Method
from gmpb_adapters.storage.departures import differences, spelled_fields, standard_of
from gmpb_adapters.storage.naming import Names
from gmpb_adapters.storage.short_names import ShortNames
from gmpb_adapters.text import distinct, listed, visible
from gmpb_core.catalog import LARGE_SCALE
from gmpb_core.options import join_options, spelled
from gmpb_core.scenario import Scenario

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


class Cell(NamedTuple):
    """The runs of one optimizer on one scenario, by their names in the grid."""

    scenario: str
    optimizer: str


class Sweep(NamedTuple):
    """Cells between which nothing but one factor varies.

    Attributes:
        held: what tells it from the factor's other sweeps. It is empty if the sweep covers all scenarios.
        values: the factor's values in order, as text.
        positions: the same as numbers, if all of them are single numbers.
        lines: for each optimizer its cell at each value, or None where it has no runs.
        of_option: whether the factor is an option. A line is then an optimizer without that option.
    """

    held: str
    values: list[str]
    positions: list[float] | None
    lines: dict[str, list[Cell | None]]
    of_option: bool

    @property
    def scenarios(self) -> set[str]:
        """Those that it covers."""
        return {cell.scenario for line in self.lines.values() for cell in line if cell}


class Factor(NamedTuple):
    """A factor, with its level for each optimizer if it is an option, and else for each scenario.

    It has no sweeps if it never varies alone. `shared` gives the settings that their `held` leaves out.
    """

    name: str
    sweeps: list[Sweep]
    levels: dict[str, Level]
    shared: str
    of_option: bool

    def value(self, cell: Cell) -> object:
        """What a table of data holds for these runs."""
        return self.levels[cell.optimizer if self.of_option else cell.scenario].value


def factors(grid: Grid) -> dict[str, Factor]:
    """The factors of the scenarios, and then those of the optimizers."""
    found = {factor.name: factor for factor in _scenario_factors(grid)}
    for factor in _option_factors(grid):
        name = f"option_{factor.name}" if factor.name in found or factor.name in TAKEN else factor.name
        found[name] = factor._replace(name=name)
    return found


def swept(grid: Grid) -> list[Factor]:
    """The factors that a report shows: those with sweeps, unless these only repeat the dimension's."""
    found = factors(grid)
    covered = {name: [sweep.scenarios for sweep in factor.sweeps] for name, factor in found.items()}
    repeats = [name for name in SHAPE if covered.get(name) == covered.get(DIMENSION)]
    return [factor for name, factor in found.items() if factor.sweeps and name not in repeats]


def _scenario_factors(grid: Grid) -> Iterator[Factor]:
    scenarios = {name: family.scenario for name, family in grid.scenarios.items()}
    levels = {name: _field_levels(scenario) for name, scenario in scenarios.items()}
    # What a standard name implies, such as the groups of f1 and of f2, was not varied by anyone.
    chosen = {DIMENSION}.union(*(differences(each, standard_of(each)) for each in scenarios.values()))
    if len({Fraction(each.change_frequency, each.dimension) for each in scenarios.values()}) == 1:
        chosen.discard(FREQUENCY)
    for field in next(iter(levels.values())):
        own = {name: each[field] for name, each in levels.items()}
        if len(set(own.values())) > 1 and ((rows := _rows(grid, levels, field)) or field in chosen):
            headings, shared = _held(grid, levels, rows)
            sweeps = [
                _sweep(held, {own[name]: _cells(grid, name) for name in row}, list(grid.optimizers), False)
                for held, row in zip(headings, rows, strict=True)
            ]
            yield Factor(field, sweeps, own, shared, of_option=False)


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


def _rows(grid: Grid, levels: Mapping[str, Mapping[str, Level]], field: str) -> list[list[str]]:
    """The sets of scenarios that differ in nothing but the field, and in what follows from it."""
    sizing = field in (DIMENSION, *SHAPE)
    free = {field, DIMENSION, *(SHAPE if field == DIMENSION else ())}
    own = {name: each[field] for name, each in levels.items()}
    rows: list[list[str]] = []
    covered: set[str] = set()
    # Across names first: the competition's scenarios are sweeps around its F2. With the size of a problem,
    # the change frequency either stays or grows in proportion.
    for by_name, per_variable in itertools.product(
        (False, True)[field in SHAPE :], (False, True)[: 1 + sizing]
    ):
        alike = defaultdict(list)
        for name, (scenario, version) in grid.scenarios.items():
            held: dict[str, Hashable] = {key: level for key, level in levels[name].items() if key not in free}
            if per_variable:
                held[FREQUENCY] = Fraction(scenario.change_frequency, scenario.dimension)
            kind = scenario.name if by_name else _structure(scenario) if sizing else None
            alike[kind, version, *held.values()].append(name)
        for row in alike.values():
            if _are_distinct(row, own) and covered.isdisjoint(row):
                rows.append(row)
                covered.update(row)
    return rows


def _structure(scenario: Scenario) -> int | None:
    if LARGE_SCALE.get(scenario.name) != (scenario.groups, scenario.separable):
        return None
    return list(LARGE_SCALE).index(scenario.name) % STRUCTURES


def _held(
    grid: Grid, levels: Mapping[str, Mapping[str, Level]], rows: list[list[str]]
) -> tuple[list[str], str]:
    """For each row, what its scenarios share and others do not; and the settings that this leaves out."""
    varying = {
        key
        for row in rows
        for name in row
        for key in levels[name]
        if levels[name][key] != levels[row[0]][key]
    }
    # Within a row, one scenario speaks for all that have its name.
    leaders = [[*{grid.scenarios[name].scenario.name: name for name in row}.values()] for row in rows]
    followers = set().union(*rows).difference(*leaders)
    rest = {
        name: replace(each.scenario, label=None)
        for name, each in grid.scenarios.items()
        if name not in followers
    }
    short = ShortNames(list(rest.values()), ignored=varying)
    names = dict(zip(rest, map(visible, short.names), strict=True))
    headings = (listed([names[name] for name in row]) * (len(rest) > 1) for row in leaders)
    return distinct(headings), visible(short.shared)


def _cells(grid: Grid, scenario: str) -> dict[str, Cell]:
    return {optimizer: Cell(scenario, optimizer) for optimizer in grid.cells[scenario]}


def _sweep(held: str, cells: Mapping[Level, Mapping[str, Cell]], lines: list[str], of_option: bool) -> Sweep:
    """From the cell of each line at each level."""
    levels = sorted(cells, key=lambda level: level[:2])
    rows = {line: [cells[level].get(line) for level in levels] for line in lines}
    return Sweep(
        held,
        [visible(level.text) for level in levels],
        [level.place for level in levels] if all(level.is_number for level in levels) else None,
        {line: row for line, row in rows.items() if any(row)},
        of_option,
    )


def _option_factors(grid: Grid) -> Iterator[Factor]:
    of_optimizers = {key for method in grid.optimizers.values() for key in _split(method.optimizer)[1]}
    for part in ("optimizer", "reaction"):
        read = {name: _split(getattr(method, part)) for name, method in grid.optimizers.items()}
        bare_names = {bare for bare, _ in read.values()}
        for option in sorted({key for _, options in read.values() for key in options}):
            levels = {name: _option_level(options, option) for name, (_, options) in read.items()}
            if len({(read[name][0], level) for name, level in levels.items()}) > len(bare_names):
                sweeps = list(_option_sweeps(grid, _lines(grid, part, option, levels), levels))
                name = f"reaction_{option}" if part == "reaction" and option in of_optimizers else option
                yield Factor(name, sweeps, levels, grid.shared, of_option=True)


class _Written(str):
    """A setting that is no literal, such as `Nudge(step=0.2)`, which is spelled without quotes."""

    __slots__ = ()
    __repr__ = str.__str__


def _split(name: str) -> tuple[str, dict[str, Any]]:
    """As `split_options`, for the names of objects too. Their positional arguments stay in the name."""
    bare, bracket, rest = name.partition("(")
    try:
        call = ast.parse(f"options{bracket}{rest}".replace("<lambda>", "'<lambda>'"), mode="eval").body
    except (SyntaxError, ValueError):
        return name, {}
    if not isinstance(call, ast.Call):
        return name, {}
    options: dict[str, Any] = {}
    for keyword in call.keywords:
        try:
            options[str(keyword.arg)] = ast.literal_eval(keyword.value)
        except (TypeError, ValueError):
            options[str(keyword.arg)] = _Written(ast.unparse(keyword.value))
    return bare + "".join(f"[{ast.unparse(argument)}]" for argument in call.args), options


def _option_level(options: Mapping[str, Any], option: str) -> Level:
    if option not in options:
        return DEFAULT
    value = options[option]
    if isinstance(value, int | float):
        return Level(value, str(value), value)
    text = str(value) if isinstance(value, str) else spelled(value)
    return Level(float("inf"), text, text)


def _lines(grid: Grid, part: str, option: str, levels: Mapping[str, Level]) -> dict[str, list[str]]:
    """The optimizers that differ in nothing but the option of this part, by a name for them all."""
    alike: dict[Method, list[str]] = defaultdict(list)
    for name, method in grid.optimizers.items():
        bare, options = _split(getattr(method, part))
        options.pop(option, None)
        # The digest of an object covers its settings, so it parts lines only where it has to.
        without: dict[str, Any] = {part: join_options(bare, options), "code": None}
        alike[method._replace(**without)].append(name)
    by_code = defaultdict(list)
    for method, names in alike.items():
        apart = not _are_distinct(names, levels)
        for name in names:
            by_code[method._replace(code=grid.optimizers[name].code) if apart else method].append(name)
    lines = {method: names for method, names in by_code.items() if _are_distinct(names, levels)}
    labels = Names({method: _shared_label(grid, names, option) for method, names in lines.items()}, ()).labels
    return {visible(labels[method]): names for method, names in lines.items()}


def _are_distinct(names: list[str], levels: Mapping[str, Level]) -> bool:
    """Whether there are several, each at a level of its own."""
    return len({levels[name] for name in names}) == len(names) > 1


def _shared_label(grid: Grid, names: list[str], option: str) -> str | None:
    """Such as "DE (F=1)" for "DE (CR=0.5, F=1)" and "DE (CR=0.9, F=1)", which is how `vary` labels them."""
    setting = rf"{option}=[^,()]+"
    pattern = rf" \({setting}\)|(?<=\(){setting}, |, {setting}"
    label, *others = {re.sub(pattern, "", grid.names.given[grid.optimizers[name]] or "") for name in names}
    return None if others else label


def _option_sweeps(
    grid: Grid, lines: Mapping[str, list[str]], levels: Mapping[str, Level]
) -> Iterator[Sweep]:
    for scenario, row in grid.cells.items():
        cells: dict[Level, dict[str, Cell]] = defaultdict(dict)
        for line, names in lines.items():
            for name in filter(row.__contains__, names):
                cells[levels[name]][line] = Cell(scenario, name)
        if len(cells) > 1:
            yield _sweep(scenario * (len(grid.scenarios) > 1), cells, list(lines), True)
