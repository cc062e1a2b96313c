"""`compare` and `Comparison`: from runs to the tables and figures of a paper.

pandas, matplotlib, Jinja and Rich are imported where they are used, so that `import gmpb_adapters` is quick.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Literal

from gmpb_adapters.basics.text import counted, listed
from gmpb_adapters.basics.warning import warn
from gmpb_adapters.comparison.caveats import all_caveats
from gmpb_adapters.comparison.choosing import Choice, select
from gmpb_adapters.comparison.diagnosis import with_parts
from gmpb_adapters.comparison.factors import Factor, factors, swept
from gmpb_adapters.comparison.flags import refuse_doubtful
from gmpb_adapters.comparison.lookup import find_control, find_scenario
from gmpb_adapters.comparison.relabelling import old_names, read_labels, relabelled
from gmpb_adapters.comparison.selection import Selection, arrange
from gmpb_adapters.output import files
from gmpb_adapters.output.reports.exports import cec, ioh, latex, latex_text, tables
from gmpb_adapters.results.identity import Method
from gmpb_adapters.results.shipped import ShippedRun
from gmpb_adapters.results.sources import Sources, gather_runs
from gmpb_adapters.statistics.analysis import Analysis, analyze
from gmpb_adapters.statistics.curves import Average
from gmpb_adapters.statistics.indicators import PARTS, Indicators, read_indicator, read_indicators
from gmpb_adapters.studies.study import Study
from gmpb_adapters.studies.values import as_list, read_seeds
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name
from gmpb_core.basics.paths import AnyPath, as_path
from gmpb_core.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from gmpb_adapters.output.reports.console import Block


def compare(
    results: Sources,
    optimizers: str | Iterable[str] | None = None,
    scenarios: str | Scenario | Iterable[str | Scenario] | None = None,
    study: Study | AnyPath | None = None,
    latest: bool = False,
    control: str | None = None,
    reference: str | Iterable[str] | None = None,
    *,
    seeds: int | str | Iterable[int | str] | None = None,
    indicators: Indicators | None = None,
    labels: Mapping[str, str] | None = None,
) -> "Comparison":
    """Compare optimizers on the runs that they have made.

    Without a selection no run is left out. With one, the order given is the order shown.

    Examples:
        >>> from gmpb_adapters import Scenario, compare, run
        >>> scenario = Scenario(groups=(2,), change_frequency=200, environments=2, name="tiny")
        >>> results = [run(name, scenario, 1) for name in ("baseline:mpso", "baseline:random")]
        >>> comparison = compare(results, optimizers=["baseline:random", "baseline:mpso"])
        >>> list(comparison.summary.label)
        ['baseline:random', 'baseline:mpso']

    Args:
        results: a folder of results, a `RunResult`, or a list of those.
        optimizers: keeps these optimizers. Each is a label, an optimizer's name, or a name in a report.
            If any is a shipped one, only the shipped ones that are named here are kept.
        scenarios: keeps these scenarios. Each is a name as a report shows it, a range such as "f1-f5", or
            a `Scenario`.
        study: keeps exactly the runs of this `Study` or study file, in its order and under its labels.
        latest: keeps only the latest version of each optimizer.
        control: tests only this optimizer against each other one. Fewer tests need a smaller correction.
        reference: adds the shipped runs of these optimizers on your scenarios and seeds. "best" stands for
            the leader of each kind on the leaderboard, and "all" for all that have runs of full length.
        seeds: keeps these seeds, written as in a study: 7, "1-31" or a list.
        indicators: what is compared, in place of E_BBC and the offline error. Each is a function of a
            `RunResult`, or one of "e_bbc", "offline_error", "wrong_peak", "unrefined", "miss_rate(target=1)"
            and "error_after(share=0.1)". "module:function" names a function, and a dict gives functions
            names of your choice. Lower is better.
        labels: a new name for any of the optimizers, such as `{"pymoo:DE": "DE"}`. `optimizers` and
            `control` take the old name or the new one.

    Raises:
        FileNotFoundError: if a folder holds no run.
        ValueError: if a name matches nothing, or if a result in memory has the settings of another run
            but other scores.
    """
    if isinstance(study, str | PathLike):
        study = Study.from_file(as_path(study))
    if not isinstance(study, Study | None):
        raise BadTypeError(f"study must be a Study or the path of a study file, not {study!r}")
    kept_seeds = None if seeds is None else set(read_seeds(seeds))
    chosen = None if indicators is None else read_indicators(indicators)
    new_names = {} if labels is None else read_labels(labels)
    whole = arrange(gather_runs(results))
    choice = Choice(
        optimizers=None if optimizers is None else old_names(as_list(optimizers), new_names),
        scenarios=None if scenarios is None else as_list(scenarios),
        study=study,
        latest=latest,
        seeds=kept_seeds,
        reference=() if reference is None else as_list(reference),
    )
    selection = select(whole, choice)
    refuse_doubtful(selection.grid.runs())
    usual = selection.labels
    if new_names:
        unselected = select(whole, Choice(study=study, reference=choice.reference))
        selection = relabelled(selection, new_names, unselected.labels, whole.labels)
    if scenarios is None and study is None:
        selection = selection.labelled(selection.labels.in_reading_order())
    if chosen:
        selection = replace(selection, grid=selection.grid.measuring(chosen))
    method = None if control is None else find_control(control, selection.labels, usual, whole.labels)
    return Comparison(selection, method)


class Comparison:
    """The tables, tests and figures of some runs. `compare` makes one.

    A notebook shows its tables, and `print` gives the short summary that `gmpb report` prints.

    Examples:
        >>> from gmpb_adapters import Scenario, compare, run
        >>> scenario = Scenario(groups=(2,), change_frequency=200, environments=2, name="tiny")
        >>> names = ("baseline:mpso", "baseline:random")
        >>> comparison = compare([run(name, scenario, seed) for name in names for seed in (1, 2)])
        >>> comparison
        <Comparison of 2 optimizers on 1 scenario, 4 runs>
        >>> comparison.summary[["label", "scenario", "runs"]]
                     label scenario  runs
        0    baseline:mpso     tiny     2
        1  baseline:random     tiny     2
        >>> comparison.caveats[1]
        'The runs on tiny have 2 seeds, where the standard is 31.'
        >>> comparison.to_latex("tables.tex")
        >>> comparison.to_csv("summary.csv", table="summary")
        >>> comparison.plot("recovery", "tiny").savefig("recovery.pdf")
    """

    def __init__(self, selection: Selection, control: Method | None = None) -> None:
        self._selected = selection
        self._control = control

    @property
    def summary(self) -> "pd.DataFrame":
        """A row for each optimizer on each scenario: the mean, its standard error and the median."""
        return self._frame("summary")

    @property
    def tests(self) -> "pd.DataFrame":
        """A row for each indicator, scenario and pair of optimizers: Wilcoxon's test and the verdict."""
        return self._frame("tests")

    @property
    def ranks(self) -> "pd.DataFrame":
        """A row for each indicator and optimizer: its mean rank, and its wins, ties and losses."""
        return self._frame("ranks")

    @property
    def scores(self) -> "pd.DataFrame":
        """A row for each indicator and optimizer: its score with a 95% interval, its ratio, and its cost."""
        return self._frame("scores")

    @property
    def diagnosis(self) -> "pd.DataFrame":
        """A row for each optimizer on each scenario: its mean E_BBC, as `wrong_peak` and `unrefined`."""
        return self._frame("diagnosis")

    @property
    def factors(self) -> list[str]:
        """The fields, options and dimension that take several values. Each is a column of `summary`."""
        return list(factors(self._selected))

    @property
    def caveats(self) -> list[str]:
        """What a reader must know before citing the numbers, those of `diagnosis` included, as sentences."""
        return self._diagnosed.labels.worded(all_caveats(self._diagnosed))

    def plot(
        self,
        kind: Literal[
            "overview",
            "scores",
            "ranks",
            "factor",
            "diagnosis",
            "error",
            "recovery",
            "boxes",
            "parts",
            "groups",
        ] = "overview",
        scenario: str | Scenario | None = None,
        *,
        indicator: str | None = None,
        factor: str | None = None,
        average: Average = "mean",
        band: bool = True,
        ax: "Axes | None" = None,
    ) -> "Figure":
        """Draw a matplotlib figure, which you can restyle and save. It follows your own `rcParams`.

        Args:
            kind: "overview", "scores", "ranks", "factor" and "diagnosis" show all scenarios. The others show
                one: the "error" over the run, the "recovery" after a change, "boxes" over the seeds, and the
                two "parts" of the error over the environments or by size of "groups".
            scenario: the one to show, unless there is only one. It can narrow "factor" and "diagnosis".
            indicator: what "overview", "scores", "ranks" and "factor" show: by default the first one
                compared. It narrows "boxes" to one panel.
            factor: what "factor" has on its horizontal axis, unless there is only one.
            average: how curves and markers average the runs: "mean" or "median".
            band: whether they also show the mean's standard error, or the middle half around the median.
            ax: axes of your own, which take any figure that has one panel. Their figure is returned.
        """
        from gmpb_adapters.output.plots.factors import factor_chart
        from gmpb_adapters.output.reports import figures

        figures.check_figure(kind, average)
        if factor is not None and kind != "factor":
            raise BadValueError(f"the figure {kind!r} takes no factor; use plot('factor', factor={factor!r})")
        if scenario is not None and kind in figures.OF_ALL_SCENARIOS:
            raise BadValueError(
                f"the figure {kind!r} shows all scenarios; choose them with compare(scenarios=...)"
            )
        # An unknown indicator is refused for every kind.
        named = None if indicator is None else self._analysis(indicator).indicator
        selection = self._diagnosed if kind in figures.OF_THE_PARTS else self._measurable

        def draw() -> "Figure":
            if kind in figures.OF_ONE_SCENARIO:
                family = find_scenario(scenario, selection.labels)
                return figures.scenario_figure(kind, selection, family, average, band, named, ax)
            if kind == "diagnosis":
                only = None if scenario is None else find_scenario(scenario, selection.labels)
                return figures.diagnosis_figure(selection, only, ax)
            analysis = self._analysis(indicator)
            if kind == "factor":
                varied = self._factor(factor, scenario)
                return factor_chart(selection.grid, analysis.indicator, varied, average, band, ax)
            return figures.indicator_figure(kind, selection, analysis, average, band, ax)

        return figures.drawn_for_user(draw, ax)

    def to_text(self, *, full: bool = False) -> str:
        """Return the summary that `gmpb report` prints. With `full`, it has more tables and every caveat."""
        from gmpb_adapters.output.reports.console import as_text

        return as_text(self._blocks(full))

    def to_html(
        self, path: AnyPath | None = None, *, average: Average = "mean", figures: AnyPath | None = None
    ) -> str | None:
        """Write the report as one HTML file that needs no network. Without a path, return its text.

        Args:
            path: the file to write.
            average: how the figures average the runs: "mean" or "median".
            figures: a folder that also gets each figure as a PDF.
        """
        from gmpb_adapters.output.reports.figures import check_figure
        from gmpb_adapters.output.reports.page import write_page

        check_figure("overview", average)
        path = None if path is None else files.checked_file(path)
        folder = None if figures is None else files.checked_folder(figures)
        page = write_page(self._diagnosed, list(self._analyses.values()), average, path, folder)
        return None if path else page

    def to_latex(
        self, path: AnyPath | None = None, *, indicator: str | None = None, label: str = latex.LABEL
    ) -> str | None:
        """Write LaTeX tables, which need booktabs and graphicx. Without a path, return their text.

        The marks of significance compare each optimizer with the control, or else with the first one.

        Args:
            path: the file to write.
            indicator: one of those compared. By default each has a table, and one more for each factor.
            label: how the LaTeX labels begin, as in `tab:gmpb-e-bbc` and `tab:gmpb-offline-error`.
        """
        analyses = list(self._analyses.values()) if indicator is None else [self._analysis(indicator)]
        text = latex.to_latex(self._measurable, analyses, label)
        if characters := latex_text.beyond_pdflatex(text):
            warn(
                f"pdflatex cannot print {listed(characters)} with its default fonts; change the labels, "
                "or use XeLaTeX or LuaLaTeX with a font that has these characters"
            )
        return _deliver(text, path)

    def to_csv(
        self,
        path: AnyPath | None = None,
        *,
        table: str = "runs",
    ) -> str | None:
        """Write a table as CSV, with every digit. Without a path, return its text.

        Args:
            path: the file to write.
            table: what the rows are: "runs", "environments", "summary", "tests", "ranks", "scores" or
                "diagnosis".
        """
        if table == "tests" and len(self._selected.grid.methods) < 2:
            raise BadValueError("there are no tests to export: the results have only one optimizer")
        return _deliver(tables.to_csv(self._rows(table)), path)

    def to_ioh(self, folder: AnyPath) -> list[str]:
        """Write your own runs in IOHprofiler's format, and return notes on how to read them."""
        return [ioh.WARNING, *files.write_folder(folder, ioh.ioh_files(self._for_export("ioh")))]

    def to_cec(self, folder: AnyPath) -> list[str]:
        """Write your own runs in the format of the CEC 2025 competition, and return notes on them.

        This format cannot enter the competition of 2027, which accepts only runs made on its own platform.
        """
        return cec.cec_notes(self._measurable) + files.write_folder(
            folder, cec.cec_files(self._for_export("cec"))
        )

    def __repr__(self) -> str:
        grid = self._selected.grid
        return (
            f"<Comparison of {counted(len(grid.methods), 'optimizer')} on "
            f"{counted(len(grid.families), 'scenario')}, {counted(len(grid.runs()), 'run')}>"
        )

    def __str__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        from gmpb_adapters.output.reports.page import render_fragment

        return render_fragment(self._diagnosed, list(self._analyses.values()))

    @cached_property
    def _diagnosed(self) -> Selection:
        """The selection with the parts of each error, for which older runs have their instances rebuilt."""
        return with_parts(self._selected)

    @property
    def _measurable(self) -> Selection:
        """The selection with what its indicators need."""
        return self._diagnosed if self._selected.grid.indicators.keys() & PARTS else self._selected

    @cached_property
    def _analyses(self) -> dict[str, Analysis]:
        return {
            name: analyze(self._measurable.grid, name, self._control)
            for name in self._selected.grid.indicators
        }

    def _analysis(self, indicator: str | None) -> Analysis:
        """Return the analysis of one of the indicators compared, by default the first."""
        compared = self._selected.grid.indicators
        name = next(iter(compared)) if indicator is None else indicator
        if name not in compared and (name := read_indicator(name).name) not in compared:
            raise BadValueError(
                f"this comparison is by {listed(list(compared))}; to see {name}, pass it to "
                "compare(indicators=...)"
            )
        return self._analyses[name]

    def _factor(self, name: str | None, scenario: str | Scenario | None = None) -> Factor:
        """Return the factor of this name, or the only one. A scenario keeps only the sweeps that cover it."""
        found = factors(self._selected)
        if not found:
            raise BadValueError("there is no factor: no field, option or dimension varies among these runs")
        if name is None:
            name, *others = [each.name for each in swept(self._selected)] or found
            if others:
                raise BadValueError(f"name one factor: {listed([name, *others])}")
        if name not in found:
            raise unknown_name("factor", name, found)
        sweeps = found[name].sweeps
        if scenario is not None:
            family = find_scenario(scenario, self._selected.labels)
            sweeps = [sweep for sweep in sweeps if family in sweep.families]
        if not sweeps:
            raise BadValueError(
                f"{name} never varies alone{'' if scenario is None else ' on that scenario'}, so its effect "
                "cannot be shown; make runs that differ in nothing else"
            )
        return found[name]._replace(sweeps=sweeps)

    def _blocks(self, full: bool) -> "Iterator[Block]":
        from gmpb_adapters.output.reports.terminal import full_blocks, short_blocks

        return (full_blocks if full else short_blocks)(self._diagnosed, list(self._analyses.values()))

    def _rows(self, table: str) -> Iterator[tables.Row]:
        makers: dict[str, Callable[[], Iterator[tables.Row]]] = {
            "runs": lambda: tables.run_rows(self._measurable),
            "summary": lambda: tables.summary_rows(self._measurable),
            "environments": lambda: tables.environment_rows(self._measurable),
            "tests": lambda: tables.pair_rows(self._measurable, self._analyses.values()),
            "ranks": lambda: tables.rank_rows(self._measurable, self._analyses.values()),
            "scores": lambda: tables.score_rows(self._measurable, self._control),
            "diagnosis": lambda: tables.diagnosis_rows(self._diagnosed),
        }
        if table not in makers:
            raise unknown_name("table", table, makers)
        return makers[table]()

    def _frame(self, table: str) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(
            self._rows(table), columns=list(tables.TEST_COLUMNS) if table == "tests" else None
        )

    def _for_export(self, format: str) -> Selection:
        """Return the runs for another tool, which gets each scenario under its full name."""
        if any(isinstance(run, ShippedRun) for run in self._selected.grid.runs()):
            raise BadValueError(
                f"the {format} format holds only your own runs; compare them without a reference"
            )
        labels = self._selected.labels
        return self._selected.labelled(replace(labels, scenarios=labels.full_names))


def _deliver(text: str, path: AnyPath | None) -> str | None:
    if path is None:
        return text
    files.write_file(path, text)
    return None
