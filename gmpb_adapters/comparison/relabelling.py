"""Names of the user's choice for the optimizers of one comparison. The stored runs keep their own."""

from collections import Counter
from collections.abc import Mapping, Sequence

from gmpb_adapters.basics.text import display_text, visible
from gmpb_adapters.comparison.lookup import find_methods, matching_methods
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import Method
from gmpb_core.basics.errors import BadTypeError, BadValueError


def read_labels(labels: object) -> dict[str, str]:
    """Return the new name for each old one."""
    if not isinstance(labels, Mapping):
        raise BadTypeError(f"labels must be a dict such as {{'pymoo:DE': 'DE'}}, not {labels!r}")
    return {old: visible(display_text(f"the label for {old}", new)) for old, new in labels.items()}


def old_names(names: Sequence[object], labels: Mapping[str, str]) -> list[object]:
    """Replace each new name by its old one, which the runs can be found by."""
    old = {new: name for name, new in labels.items()}
    return [old.get(visible(name), name) if isinstance(name, str) else name for name in names]


def relabelled(selection: Selection, labels: Mapping[str, str], *unselected: Labels) -> Selection:
    """Return the selection under the new names. A name that occurs only in `unselected` is passed over."""
    shown, names = selection.labels, dict[Method, str]()
    for old, new in labels.items():
        if not matching_methods(old, shown, *unselected) and any(
            matching_methods(old, each) for each in unselected
        ):
            continue
        method, *others = find_methods(old, shown, *unselected)
        if others:
            raise BadValueError(
                f"the label {new!r} must go to one optimizer, but {old!r} stands for "
                f"{shown.listed([method, *others])}; name one of those"
            )
        if names.setdefault(method, new) != new:
            raise BadValueError(f"{shown[method]} is given two labels, {names[method]!r} and {new!r}")
    renamed = shown.renamed(names)
    if repeated := [name for name, count in Counter(renamed.optimizers.values()).items() if count > 1]:
        raise BadValueError(f"two optimizers would be called {repeated[0]!r}; give each a label of its own")
    # A new name has no mark of the archive, so a caveat takes the mark's place.
    shipped = list(filter(selection.grid.has_shipped, names))
    return selection.labelled(renamed).noting([Caveat.of("relabelled_shipped", *shipped)] if shipped else [])
