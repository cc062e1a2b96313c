"""The optimizers of a study, each with its reaction, detection and label."""

import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

from gmpb_adapters.basics.text import display_text
from gmpb_adapters.inputs.named import Named
from gmpb_adapters.labels.varied import VariedLabel
from gmpb_adapters.results.identity import Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.runs.making import method_of
from gmpb_adapters.solvers import find_solver
from gmpb_adapters.solvers.setup import OptimizerSetup
from gmpb_adapters.studies.sweeps import Entry, Sweep, combinations, read_sweep
from gmpb_adapters.studies.values import as_list, checked_keys
from gmpb_adapters.user_code.travel import PickledOptimizer
from gmpb_core.adapting.detection import Detection, Sentinel
from gmpb_core.basics.errors import BadTypeError, BadValueError, located
from gmpb_core.basics.options import join_options, split_options
from gmpb_core.scenario.scenario import Scenario

KEYS = ("name", "options", "reaction", "detection", "label", "vary")


@dataclass(frozen=True)
class StudyOptimizer:
    """A method that has been checked on every scenario and packed for the workers.

    Attributes:
        namesakes: the digests of the study's other optimizers that have the same names. They are
            competitors, and no versions of this one.
    """

    method: Method
    label_parts: VariedLabel | None
    pickled: PickledOptimizer
    namesakes: tuple[str | None, ...] = ()

    @property
    def label(self) -> str | None:
        """What reports call it, if the study gives it a name."""
        return self.label_parts.text if self.label_parts else None

    def labelled(self, run: RunResult) -> RunResult:
        """Return the run under this optimizer's label, if it has one."""
        if not self.label_parts:
            return run
        return replace(run, label=self.label, notes=run.notes | self.label_parts.notes)

    @property
    def named(self) -> Named:
        """The texts in its code, which may name inputs."""
        return Named(self.pickled.strings, self.pickled.sources)


def read_optimizers(entries: Iterable[Entry], scenarios: tuple[Scenario, ...]) -> tuple[StudyOptimizer, ...]:
    """Check the entries, expand their sweeps, and return each method once."""
    optimizers: dict[Method, StudyOptimizer] = {}
    for place, table, sweep, _ in entries:
        with located(place):
            found = [each for choice in combinations(sweep) for each in _from_table(table, choice, scenarios)]
        for optimizer in found:
            twin = optimizers.setdefault(optimizer.method, optimizer)
            if twin.label != optimizer.label:
                raise BadValueError(
                    f"{twin.method.optimizer} with the reaction {twin.method.reaction} is listed twice, with "
                    f"the labels {twin.label!r} and {optimizer.label!r}, for the same runs"
                )
    if not optimizers:
        raise BadValueError("a study needs at least one optimizer")
    codes = defaultdict(list)
    for method in optimizers:
        codes[method[:3]].append(method.code)
    return tuple(
        replace(optimizer, namesakes=tuple(code for code in codes[method[:3]] if code != method.code))
        for method, optimizer in optimizers.items()
    )


def optimizer_entries(entries: object, shared: Mapping[str, Any], vary: Sweep) -> Iterator[Entry]:
    """Yield the entries, not yet expanded. `shared` and `vary` apply where a table lacks its own setting."""
    for number, entry in enumerate(as_list(entries), 1):
        with located(place := f"optimizer {number}" if isinstance(entry, Mapping) else ""):
            table = checked_keys(entry, KEYS) if place else {"name": entry}
            options, own = table.setdefault("options", {}), read_sweep(table.get("vary", {}))
            if not isinstance(options, Mapping):
                raise BadTypeError(f"options must be a table such as {{pop_size = 50}}, not {options!r}")
            for key in own.keys() & options.keys():
                raise BadValueError(f"the option {key} is both set and varied")
            table = {**shared, **table}
            table |= {key: _choices(table, key) for key in ("reaction", "detection")}
        sweep = {key: values for key, values in vary.items() if key not in options} | own
        yield Entry(place, table, sweep, len(table["reaction"]) * len(table["detection"]))


def _from_table(
    table: Mapping[str, Any], choice: dict[str, Any], scenarios: tuple[Scenario, ...]
) -> Iterator[StudyOptimizer]:
    if "name" not in table:
        raise BadValueError('it needs a name, such as name = "pymoo:DE"')
    given = table.get("label")
    label = None if given is None else VariedLabel.of(display_text("label", given), choice)
    solver = find_solver(_with_options(table["name"], {**table["options"], **choice}))
    for reaction in table["reaction"]:
        for detection in table["detection"]:
            setup = OptimizerSetup.checked(solver, reaction, _detection(detection), *scenarios)
            pickled = setup.packed()
            yield StudyOptimizer(method_of(setup, pickled.code), label, pickled)


def _choices(table: Mapping[str, Any], key: str) -> list[Any]:
    choices = as_list(table[key])
    if not choices:
        raise BadValueError(f"the list of {key}s is empty")
    return choices


def _with_options(optimizer: object, options: dict[str, Any]) -> object:
    if not options:
        return optimizer
    if callable(optimizer):
        return functools.partial(optimizer, **options)
    if not isinstance(optimizer, str):
        raise BadTypeError("options go with a name or a function; configure an object when you make it")
    name, inline = split_options(optimizer)
    for key in inline.keys() & options.keys():
        raise BadValueError(f"the option {key} is given twice, in the name and in options or vary")
    return join_options(name, {**inline, **options})


def _detection(detection: Any) -> Detection:
    if isinstance(detection, Mapping):
        detection = Sentinel(**checked_keys(detection, ("points", "interval")))
    return cast(Detection, detection)
