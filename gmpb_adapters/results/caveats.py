"""Caveats as data, and the one table of their wordings.

A caveat holds methods and families of instances, not their names. It is put into words only at output, so
it calls each of them what the table beside it does.
"""

import string
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from gmpb_adapters.basics.text import LONGEST_LIST, counted, listed, named_seeds, visible
from gmpb_adapters.results.identity import InstanceFamily, Method

Subject = Method | InstanceFamily


class Caveat(NamedTuple):
    """Something that a reader must know, or a clause of that.

    Attributes:
        kind: its key in `WORDINGS`.
        subjects: the methods or the families of instances that it is about.
        values: the other fields of its wording.
    """

    kind: str
    subjects: tuple[Subject, ...]
    values: dict[str, Any]

    @classmethod
    def of(cls, kind: str, /, *subjects: Subject, **values: Any) -> "Caveat":
        """Return a caveat such as `Caveat.of("outdated", method, revision=3)`."""
        return cls(kind, subjects, values)


WORDINGS = {
    # The protocol
    "settings": "{sentences:spaces}",
    "not_standard": "The setting of {where:where} is not standard.",
    "not_standard_in": "The setting of {where:where} is not standard ({departures}).",
    "some_scenarios": "{count} of the {total} scenarios",
    "each_is": "Each scenario is {name}.",
    "each_is_with": "Each scenario is {name} with the setting {setting}.",
    "each_has": "Each scenario has the setting {setting}.",
    "usual_setting": "{usual} unless its name says otherwise",
    "common_and_usual": "{common}, and {usual}",
    "meanings": "{meanings:many}.",
    "name_is": "{subjects} is {meaning}",
    "name_has": "{subjects} has {meaning}",
    "seed_count": "The runs on {subjects:where} have {count:#seed}, where the standard is {standard}.",
    "mixed_detections": (
        "The optimizers do not all detect changes in the same way; only informed detection is free."
    ),
    "generator_version": (
        "Some instances are of generator version {version}, and this release has version {current}."
    ),
    "library_versions": "The runs were made with different versions of {library}: {versions:all}.",
    "outdated": (
        "The runs of {subjects:all} are of an earlier revision ({revision}); this release gives other scores."
    ),
    # Unusual runs
    "flagged": "{subjects} {flag} ({count:,} of {total:#run}).{advice:more}",
    "each_flagged": "Each of {subjects} {flag} ({count:,} of {total:#run}).{advice:more}",
    "minimising": "steadily moved towards lower values",
    "check_the_sign": (
        "The benchmark is maximised, so the sign may be wrong. A library that minimises needs problem.loss."
    ),
    "true_groups": "was given the true variable groups",
    "grouping_given_up": "gave up its grouping and put the variables in doubt into one group",
    "grouping_unfinished": "spent its whole budget on grouping",
    "own_loop": "ran in its author's own loop, so only its name tells it from others",
    "seed_given": "ran with an optimizer seed that its author chose",
    "not_reproducible": "is not reproducible",
    "out_of_bounds": "evaluated points outside the box",
    "infinite_error": "has an infinite error",
    "stale_inputs": (
        "The inputs of {subjects} have changed since {count:,} of its {total:#run} ({inputs}). The stored "
        "runs were trusted with --trust-stored, and making them again may give other scores."
    ),
    "mixed_inputs": (
        "The runs of {subjects} were made with different inputs ({inputs}), so its scores may mix different "
        "optimizers. For one set of inputs, run the study into a new folder."
    ),
    "mixed_versions": (
        "the runs of {subjects} mix library versions ({libraries:semicolons}), which can change an "
        "optimizer's path; for one set of versions, run the study into a new folder"
    ),
    # Warnings as a run ends
    "wrong_sign": (
        "{subjects} steadily lowered the values, to below those of random points, but the benchmark is "
        "maximised. Check the sign: a library that minimises needs problem.loss"
    ),
    "error_after_end": "{subjects} keeps its score, but raised an error after it used its budget: {note}",
    "details_dropped": "the details that {subjects} returned are left out, because {note}",
    # Missing runs
    "missing_runs": "{subjects} lacks {count:#run} that others have: {places}.",
    "missing_from_study": "The results lack {count:#run} that the study asks of {subjects}: {places}.",
    "seeds_on": "{subjects}, {seeds:seeds}",
    "incomplete": "The comparison leaves out {count:#run} that stopped before the end.",
    # The selection
    "not_selected": "The chosen {chosen} have no runs of {subjects}.",
    "seeds_not_found": "No run has the chosen {seeds:seeds}.",
    "latest_left_out": "{subjects} is an older version; the selection leaves out the latest.",
    "older_versions": (
        "{latest} is the latest version of {subjects}. "
        "To leave out the older versions, pass --latest (in Python, latest=True)."
    ),
    "several_settings": (
        "The results hold {names} in several settings. To choose among them, pass -s with a name as it is "
        "shown here, or --study with a study file (in Python, scenarios= or study=)."
    ),
    # Shipped runs
    "shipped_cut": (
        "On {subjects:where}, the shipped runs are cut to their first {count:#environment}, where they met "
        "the same landscapes as the shorter runs."
    ),
    "relabelled_shipped": "The library's archive supplies runs of {subjects:all}.",
    "stand_in": "{name} stands in for {leader}, which has no shipped runs on these instances.",
    "twin": "The shipped runs of {shipped} stand for {other}, which asks for the same points.",
    "nothing_shipped": "No shipped run is compared on {subjects:anywhere}, because {reason}.",
    "not_shipped": "No shipped run of {name:all} is compared on {subjects:anywhere}, because {reason}.",
    "archive_lacks_scenario": "the archive has none",
    "archive_lacks_seeds": "the archive has only {seeds:seeds}",
    "other_settings": "the settings differ: {settings}",
    "other_setting": "{field}={ours} here and {theirs} in the archive",
    "other_fields": "the settings differ from the archive's in {fields}",
    "not_in_archive": (
        "The archive cannot give exact values for {indicators}, so there the shipped runs are left out, and "
        "nothing is tested against them."
    ),
    # Scores and costs
    "negative_values": (
        "There are no scores for {indicator}, because it has negative values, which have no geometric mean. "
        "Its tables and tests in a report are sound."
    ),
    "no_scores": "There are no scores{which:more}, because on no scenario do your optimizers share a seed.",
    "scores_leave_out": "The scores{which:more} leave out {subjects}, where not all optimizers share a seed.",
    "unscored_rivals": (
        "There is no score{which:more} for {subjects:all}, because the shipped runs do not cover all of the "
        "scored scenarios and seeds."
    ),
    "scores_on_own_runs": (
        "The scores cover only the scenarios and seeds that you ran yourself, also for {subjects}."
    ),
    "for_indicators": "for {indicators}",
    "near_zero": "Means near zero on {subjects} drive the scores for {indicator}: {effects:few}.{floor:more}",
    "score_without": "{subjects} scores {score:.3g} with them and {without:.3g} without",
    "score_is": "{subjects} scores {score:.3g}",
    "floor": "A mean below {floor:g} counts as that.",
    "mixed_processors": "The costs cannot be compared, because they come from different machines: {names}.",
    "unknown_processors": (
        "The runs do not record their processor, so their costs may come from different machines."
    ),
    # The two parts of the error
    "no_parts": (
        "The error is not split into wrong peak and unrefined for {count:#run} of {subjects} on {scenarios}, "
        "because {reason}."
    ),
    "no_parts_by_group": (
        "The error is not split by group for {count:#run} of {subjects} on {scenarios}, because {reason}."
    ),
    "parts_not_shipped": (
        "these are shipped runs, and the archive does not hold that split. To get it, make the runs yourself"
    ),
    "not_rebuilt": "{cause}",
    # Why a pair has no verdict
    "no_values": "an optimizer has no runs on the scenario that give the indicator",
    "infinite_difference": "an error is infinite",
    "equal_scores": "the scores are equal on every seed",
    "few_shared_seeds": (
        "the optimizers have {seeds:#seed} in common, and a test needs {needed}{correction:more}"
    ),
    "few_differing_seeds": (
        "the scores differ on only {seeds:#seed}, and a test needs {needed}{correction:more}"
    ),
    "correction": "with the correction for {tests} tests",
    "few_seeds_for_correction": (
        "with the correction for {tests} tests, a significant difference needs at least {needed} seeds"
    ),
    # Why there is no Friedman test
    "one_optimizer": "there is only one optimizer",
    "two_optimizers": "it needs three optimizers, and two are compared by the Wilcoxon tests alone",
    "no_shared_seed": "on no scenario do all optimizers share a seed",
    "all_tie": "all optimizers tie on every scenario",
    "few_scenarios": (
        "{optimizers} optimizers need {needed} scenarios for their ranks to differ significantly, "
        "and the ranks cover {scenarios:#scenario}"
    ),
    # The leaderboard
    "unranked_true_groups": (
        "{subjects} has no rank, because it was given the true groups, which the others had to find or do "
        "without."
    ),
    "unranked_detection": (
        "{subjects} has no rank, because it had to detect the changes, of which the others were informed."
    ),
    "unranked_gaps": (
        "{subjects} has no rank, because it lacks {count:#run}: {places:semicolons}.{aside:more}"
    ),
    "gaps_beside_shipped": (
        "The row of {subjects} shows its shipped runs, because yours lack {count:#run}: "
        "{places:semicolons}.{aside:more}"
    ),
    "seeds_of": "{seeds:seeds} of {names:all}",
    "not_the_suite": "Its runs on {titles} have other settings than the suite.",
    "unranked_indicator": "The runs of {subjects} do not hold the {indicator}, and have no rank.",
    "empty_board": "No shipped optimizer covers this suite yet, so only your own runs are ranked.",
}
"""The sentence or clause for each kind. Besides Python's own, a field can have these specs:

- `#run` counts a noun, as in "2 runs", or as in "2 to 5 runs" for a range;
- `seeds` gives seeds as ranges;
- `more` adds a space and a clause, or nothing for None;
- `few`, `many` and `all` make a list shorter, longer or whole;
- `semicolons` and `spaces` join all items with those;
- `where` and `anywhere` put `EVERYWHERE` in place of a list of all the scenarios.
"""

EVERYWHERE = {"where": "all scenarios", "anywhere": "any scenario"}
SEPARATORS = {"semicolons": "; ", "spaces": " "}


def worded(
    caveat: Caveat, names: Mapping[Any, str] | None = None, scenarios: Collection[InstanceFamily] = ()
) -> str:
    """Put a caveat into words, with these names for its subjects. `scenarios` are all that are shown."""
    return _Wording(names or {}, scenarios).of(caveat)


class _Wording(string.Formatter):
    """Fills in a wording. It names subjects, lists sequences, and words the clauses within a caveat."""

    def __init__(self, names: Mapping[Any, str], scenarios: Collection[InstanceFamily]) -> None:
        self._names, self._scenarios = names, scenarios

    def of(self, caveat: Caveat) -> str:
        return self.format(WORDINGS[caveat.kind], subjects=caveat.subjects, **caveat.values)

    def format_field(self, value: Any, spec: str) -> str:
        match value, spec:
            case Caveat() | None, "more":
                return f" {self.of(value)}" if value else ""
            case Caveat(), _:
                return self.of(value)
            case Method() | InstanceFamily(), _:
                return self._names[value]
            case _, "seeds":
                return named_seeds(value)
            case range(), "":
                return f"{value[0]} to {value[-1]}"
            case range(), _:
                return f"{value[0]} to {counted(value[-1], spec.removeprefix('#'))}"
            case int(), _ if spec.startswith("#"):
                return counted(value, spec.removeprefix("#"))
            case tuple() | list(), _:
                return self._listed([self.format_field(item, "") for item in value], spec)
            case str(), _:
                return visible(value)
        return format(value, spec)

    def _listed(self, items: list[str], spec: str) -> str:
        if spec in EVERYWHERE and len(items) == len(self._scenarios) > 1:
            return EVERYWHERE[spec]
        if spec in SEPARATORS:
            return SEPARATORS[spec].join(items)
        return listed(items, {"few": 3, "many": 15, "all": len(items)}.get(spec, LONGEST_LIST))
