"""What explains the CARs: a cross-sectional regression on the columns of the list of events."""

import html
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.arguments import choice, flag
from slcore.errors import SlcoreError
from slcore.event_studies import figures
from slcore.event_studies.design import CLUSTERS
from slcore.event_studies.journal import JournalTable, regression_table
from slcore.event_studies.latex import to_latex
from slcore.event_studies.terms import categories, design_matrix, is_numeric, specifications
from slcore.event_studies.windows import EventWindow
from slcore.phrases import counted, some
from slcore.present.documents.sheets import to_xlsx
from slcore.saving import saved

MIN_CLUSTERS, ENOUGH_CLUSTERS = 5, 30
ENOUGH_EVENTS, ENOUGH_PER_CATEGORY = 30, 5
_CLUSTER_COLUMNS = {"ticker": "ticker", "date": "day_0"}


@dataclass(frozen=True)
class CarSample:
    """What a regression draws on, with a row per event in both tables.

    `events` has `ticker`, `date`, `day_0`, `suspect`, the `CAR` over the `window` as a fraction, and `picked`,
    which is true if a detector picked the event on any of those days. `method` is the study's own.
    """

    events: pd.DataFrame
    variables: pd.DataFrame
    window: EventWindow
    method: str
    simulated: bool


@dataclass(frozen=True, eq=False, repr=False)
class Regression:
    """The result of `EventStudy.regress`. Specifications are numbered from 1.

    Attributes
    ----------
    table : pandas.DataFrame
        ``coefficient``, ``std_error``, ``t`` and ``p_value``, indexed by term, or by specification and term if
        there are several. The CAR is a fraction. A category's term is named "column: value".
    statistics : pandas.DataFrame
        ``N``, ``r_squared`` and ``adjusted_r_squared`` by specification, and the number of clusters of each kind.
    left_out : pandas.DataFrame
        Each event that a specification could not use, with its ``reason``.
    method : str
        The regression and its standard errors, in words.
    warnings : list of str
        What a reader must know.
    """

    table: pd.DataFrame
    statistics: pd.DataFrame
    left_out: pd.DataFrame
    method: str
    warnings: list[str]
    variables: list[str]
    sample: CarSample

    def plot(self, variable: str | None = None) -> go.Figure:
        """CAR against one of the variables, by default the first, with no allowance for the others."""
        name = self.variables[0] if variable is None else choice("variable", variable, self.variables)
        sample = self.sample
        used = sample.variables[name].notna() & ~sample.events["picked"]
        return figures.car_against(sample.events[used], sample.variables[name][used], sample.window, sample.simulated)

    def to_latex(self, path: str | os.PathLike[str] | None = None, *, document: bool = False) -> str:
        """The specifications side by side, with no LaTeX package. `document` makes it compile on its own."""
        return saved(to_latex(_journal_table(self), flag("document", document)), path)

    def to_xlsx(self, path: str | os.PathLike[str] | None = None) -> bytes:
        """A workbook of the printed table, the estimates with all their digits, and the data."""
        return saved(to_xlsx(regression_sheets(self), self.sample.simulated), path)

    def to_html(self) -> str:
        """The specifications side by side."""
        return _journal_table(self).html()

    def _repr_html_(self) -> str:
        return f"<div>{''.join(f'<p>{html.escape(line)}</p>' for line in self.warnings)}{self.to_html()}</div>"

    def __repr__(self) -> str:
        return _journal_table(self).text()


def regress_cars(sample: CarSample, variables: Any, cluster: Any = None) -> Regression:
    """Fit each specification on the events that have all its variables. The arguments are those of `regress`."""
    lists, kinds = specifications(variables, sample.variables.columns), _cluster_kinds(cluster)
    tables, statistics, left_out, warnings = {}, {}, [], []
    for number, names in enumerate(lists, 1):
        missing = sample.variables[names].isna()
        reason = ("no " + missing.idxmax(axis=1)).where(missing.any(axis=1), "")
        reason = reason.mask(sample.events["picked"], "picked on these days")
        events, chosen = sample.events[reason == ""], sample.variables.loc[reason == "", names]
        if events.empty:
            raise SlcoreError(f"No event has a value for each of {some(names)}. Fill them in, or use fewer variables.")
        tables[number], statistics[number] = _least_squares(events, design_matrix(chosen), kinds)
        dropped = sample.events.loc[reason != "", ["ticker", "date"]].assign(reason=reason[reason != ""])
        left_out.append(dropped.assign(specification=number))
        warnings += _left_out_warning(dropped, len(reason)) + _sample_warnings(events, chosen, kinds)
    table = pd.concat(tables, names=["specification"]) if len(lists) > 1 else tables[1]
    if table["std_error"].isna().any():
        warnings.append(
            "Clustering both ways gave a negative variance, so a standard error is missing. Cluster one way."
        )
    used = list(dict.fromkeys(name for names in lists for name in names))
    return Regression(
        table,
        pd.DataFrame(list(statistics.values()), pd.Index(list(statistics), name="specification")),
        pd.concat(left_out, ignore_index=True),
        _method(sample, used, list(table.index.get_level_values("term")), kinds),
        list(dict.fromkeys(warnings)),
        used,
        sample,
    )


def regression_sheets(regression: Regression) -> dict[str, pd.DataFrame]:
    """A workbook's tables, under names that a study's own do not use."""
    table, sample = _journal_table(regression), regression.sample
    data = sample.events.loc[~sample.events["picked"], ["ticker", "date", "day_0", "CAR"]]
    variables = sample.variables[regression.variables].drop(columns="ticker", errors="ignore")
    return {
        "Regression": table.frame(),
        "Regression estimates": estimates(regression),
        "Regression data": data.join(variables.rename(columns={name: f"{name} in the list" for name in data})),
        "Regression notes": pd.DataFrame({"note": [table.note, *regression.warnings]}),
    }


def estimates(regression: Regression) -> pd.DataFrame:
    """A flat table with a row per specification and term: the estimates, then the specification's statistics."""
    table = regression.table if regression.table.index.nlevels > 1 else pd.concat({1: regression.table})
    return table.rename_axis(["specification", "term"]).reset_index().join(regression.statistics, on="specification")


def _journal_table(regression: Regression) -> JournalTable:
    sample = regression.sample
    return regression_table(estimates(regression), sample.window, regression.method, sample.simulated)


def _cluster_kinds(cluster: Any) -> list[str]:
    """The argument `cluster` as none, one or both of "ticker" and "date"."""
    given = list(cluster) if isinstance(cluster, list | tuple) else [] if cluster is None else [cluster]
    names = {choice("cluster", name, CLUSTERS) for name in given}
    return [kind for kind in _CLUSTER_COLUMNS if names & {kind, "both"}]


def _least_squares(events: pd.DataFrame, matrix: pd.DataFrame, kinds: list[str]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table and the statistics of one specification, with Stata's small-sample conventions.

    Robust errors are White's times √(n / (n − k)), with n − k degrees of freedom. Errors clustered in G groups
    are scaled by √(G / (G − 1) · (n − 1) / (n − k)), with G − 1. Both ways, the variance is
    V(ticker) + V(date) − V(both), as in Cameron, Gelbach and Miller (2011), with the smaller G.
    """
    from statsmodels.regression.linear_model import OLS  # slow to import, and most studies never need it

    groups = {kind: pd.factorize(events[_CLUSTER_COLUMNS[kind]])[0] for kind in kinds}
    counts = {kind: int(codes.max()) + 1 for kind, codes in groups.items()}
    for kind, count in counts.items():
        if count < MIN_CLUSTERS:
            raise SlcoreError(
                f"The events have {counted(count, kind)}: too few clusters, as standard errors need {MIN_CLUSTERS} or "
                f"more. Add events, or do not cluster by {kind}."
            )
    scale = matrix.abs().max()  # a market value in dollars beside a 0/1 column would cost the fit its precision
    model = OLS(events["CAR"], matrix / scale)
    if groups:
        codes = np.column_stack(list(groups.values())).squeeze()
        fit = model.fit(cov_type="cluster", cov_kwds={"groups": codes}, use_t=True)
    else:
        fit = model.fit(cov_type="HC1", use_t=True)
    with np.errstate(invalid="ignore"):
        table = {
            "coefficient": fit.params / scale,
            "std_error": fit.bse / scale,
            "t": fit.tvalues,
            "p_value": fit.pvalues,
        }
    statistics = {"N": len(events), "r_squared": fit.rsquared, "adjusted_r_squared": fit.rsquared_adj}
    return pd.DataFrame(table).rename_axis("term"), statistics | {f"{kind}s": count for kind, count in counts.items()}


def _left_out_warning(dropped: pd.DataFrame, total: int) -> list[str]:
    causes = []
    for reason, own in dropped.groupby("reason", sort=False):
        names = [f"{ticker} on {date:%Y-%m-%d}" for ticker, date in zip(own["ticker"], own["date"], strict=True)]
        causes.append(f"{reason} ({len(own):,}: {some(names, 3)})")
    return [f"The regression leaves out {len(dropped):,} of {total:,} events: {'; '.join(causes)}."] if causes else []


def _sample_warnings(events: pd.DataFrame, variables: pd.DataFrame, kinds: list[str]) -> list[str]:
    """Where the standard errors, which hold in large samples, are likely too small."""
    warnings = []
    for kind in kinds:
        if (count := events[_CLUSTER_COLUMNS[kind]].nunique()) < ENOUGH_CLUSTERS:
            warnings.append(
                f"There are only {count} {kind}s to cluster by. With fewer than {ENOUGH_CLUSTERS} clusters, standard "
                "errors tend to be too small."
            )
    if not kinds and len(events) < ENOUGH_EVENTS:
        warnings.append(f"With only {len(events)} events, robust standard errors tend to be too small.")
    for name, values in variables.items():
        sizes = pd.Series() if is_numeric(values) else values.value_counts()
        if rare := [str(level) for level, size in sizes.items() if 0 < size < ENOUGH_PER_CATEGORY]:
            warnings.append(
                f"{name} has fewer than {ENOUGH_PER_CATEGORY} events in {some(rare, 3)}, so those standard errors "
                "are unreliable. Merge small categories."
            )
    if len(flagged := events["suspect"][events["suspect"] != ""]):
        warnings.append(
            f"The regression includes {counted(len(flagged), 'event')} with a possible data fault in the event window: "
            f"{some(list(flagged.unique()), 2)}."
        )
    return warnings


def _method(sample: CarSample, used: list[str], terms: list[str], kinds: list[str]) -> str:
    errors = f"clustered by {' and '.join(kinds)}" if kinds else "robust to heteroskedasticity (HC1)"
    sentences = [sample.method, f"Least squares, with standard errors {errors}."]
    for name in used:
        if not is_numeric(values := sample.variables[name]):
            bases = [level for level in categories(values) if f"{name}: {level}" not in terms]
            present = ", or the first category that a specification has" * (len(bases) > 1)
            sentences.append(f"The base of {name} is {bases[0]}{present}.")
    return " ".join(sentences)
