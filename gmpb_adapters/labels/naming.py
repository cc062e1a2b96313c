"""Names that keep different methods, and different families of instances, apart wherever they are shown."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeVar

from gmpb_adapters.labels.departures import spelled_fields, title
from gmpb_adapters.labels.short_names import ShortNames
from gmpb_adapters.results.caveats import worded
from gmpb_adapters.results.identity import Identity, InstanceFamily, Method
from gmpb_adapters.results.run_result import RunResult

Key = TypeVar("Key", bound=Hashable)
SHOWN_DIGITS = 12


class Names:
    """What to call each method and each family of instances in a set. No two get the same name.

    Attributes:
        given: each method's label, if it has one.
        optimizers: each method's optimizer, with its code's digest or its revision
            if the set has several versions of it.
        labels: each method's label or else its optimizer, with what tells it from any namesake.
        scenarios: each family's label, or else its scenario's name, or its title if the set has several of
            that name. Tables of data go by these.
        short: each family's label, or else how it differs from the others. Readers see these.
        shared: what the short names leave out, such as "f1, environments=5".
        stated: the fields of each family that its short name states.
        shared_fields: the fields that `shared` states.
        titles: each family's name with its departures from the standard scenario of that name.
    """

    def __init__(self, labels: Mapping[Method, str | None], families: Iterable[InstanceFamily]) -> None:
        codes, revisions = defaultdict(set), defaultdict(set)
        for method in labels:
            codes[method.optimizer].add(method.code)
            revisions[method[:3]].add(method.revision)
        self._codes = _abbreviated({method.code for method in labels})
        self._revised = {method for method in labels if len(revisions[method[:3]]) > 1}
        self.given = dict(labels)
        self.optimizers = {
            method: method.optimizer
            + (
                f" [code={self._codes[method.code]}]"
                if method.code and len(codes[method.optimizer]) > 1
                else ""
            )
            + (f" [revision={method.revision}]" if method in self._revised else "")
            for method in labels
        }
        self.labels = self.dated({})
        self.titles = _told_apart({family: title(family.scenario) for family in families}, _family_facts)
        counts = Counter(family.scenario.name for family in self.titles)
        short = ShortNames([family.scenario for family in self.titles])
        self.shared, self.shared_fields = short.shared, short.shared_fields
        self.stated = dict(zip(self.titles, short.stated, strict=True))
        self.short = _told_apart(dict(zip(self.titles, short.names, strict=True)), _spelled_facts)
        self.scenarios = _told_apart(
            {
                family: self.short[family]
                if family.scenario.label
                else (text if counts[family.scenario.name] > 1 else family.scenario.name)
                for family, text in self.titles.items()
            },
            _family_facts,
        )

    @classmethod
    def of(cls, results: Iterable[RunResult], labelled: Iterable[InstanceFamily] = ()) -> "Names":
        """Name these runs. The latest label counts, unless `labelled` gives a family another."""
        labels: dict[Method, str | None] = {}
        families: dict[InstanceFamily, InstanceFamily] = {}  # Equal families may differ in their labels.
        for result in sorted(results, key=lambda result: result.started):
            method, family, _ = Identity.of(result)
            labels[method] = result.label or labels.get(method)
            if family.scenario.label or family not in families:
                families[family] = family
        families |= {family: family for family in labelled if family.scenario.label and family in families}
        return cls(labels, families.values())

    def dated(self, dates: Mapping[Method, str]) -> dict[Method, str]:
        """Return `labels`, with these dates in place of the digests of the methods' code."""

        def word(method: Method, fact: str, value: object) -> str:
            return dates[method] if fact == "code" and method in dates else _assignment(method, fact, value)

        names = {method: label or method.optimizer for method, label in self.given.items()}
        return _told_apart(names, self._facts, word)

    def _facts(self, method: Method) -> dict[str, Any]:
        """Return what can tell a method from others. Its revision counts only beside another revision."""
        facts = method._asdict() | {"code": self._codes[method.code]}
        return {fact: value for fact, value in facts.items() if fact != "revision" or method in self._revised}

    def settings(self) -> list[str]:
        """Return sentences on the settings that are not standard, and on what the short names leave out."""
        families = list(self.short)
        caveats = ShortNames([family.scenario for family in families]).caveats(families)
        return [worded(caveat, self.short, families) for caveat in caveats]


def _abbreviated(codes: set[str | None]) -> dict[str | None, str | None]:
    starts = {code: code and code[:SHOWN_DIGITS] for code in codes}
    counts = Counter(starts.values())
    return {code: start if counts[start] == 1 else code for code, start in starts.items()}


def _family_facts(family: InstanceFamily) -> dict[str, Any]:
    return family.scenario.to_dict() | {
        "max_matrix_bytes": None,
        "label": None,
        "generator_version": family.generator_version,
    }


def _spelled_facts(family: InstanceFamily) -> dict[str, Any]:
    scenario, version = family
    return {"name": scenario.name, **spelled_fields(scenario), "generator_version": version}


def _assignment(_: object, fact: str, value: object) -> str:
    return f"{fact}={value}"


def _told_apart(
    names: dict[Key, str],
    facts: Callable[[Key], dict[str, Any]],
    word: Callable[[Key, str, object], str] = _assignment,
) -> dict[Key, str]:
    """Where several keys have the same name, add the facts in which they differ to their names."""
    bearers = defaultdict(list)
    for key, name in names.items():
        bearers[name].append(key)
    if len(bearers) == len(names):
        return names
    longer = dict(names)
    for name, keys in bearers.items():
        known = {key: facts(key) for key in keys}
        first = known[keys[0]]
        differing = {f for own in known.values() for f in own | first if own.get(f) != first.get(f)}
        for key, own in known.items():
            if words := [word(key, f, v) for f, v in own.items() if f in differing]:
                longer[key] = f"{name} [{', '.join(words)}]"
    # Repeat this, since a user's label may equal one of the longer names.
    return _told_apart(longer, facts, word)
