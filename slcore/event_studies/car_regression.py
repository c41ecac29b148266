"""What explains the CARs: a cross-sectional regression on the columns of the list of events."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import scipy

from slcore.arguments import choice
from slcore.errors import SlcoreError
from slcore.event_studies.dependence import Overlap
from slcore.event_studies.design import CLUSTERS
from slcore.event_studies.fitting import AbnormalReturns
from slcore.event_studies.run import refit
from slcore.event_studies.significance import MAX_INFLATION, Sample, is_too_long
from slcore.event_studies.study_result import CarSample
from slcore.event_studies.terms import INTERCEPT, categories, design_matrix, is_numeric, specifications
from slcore.panel.bars import Bars
from slcore.phrases import counted, some

MIN_CLUSTERS = 5
ENOUGH_CLUSTERS = 30
ENOUGH_EVENTS = 30
ENOUGH_PER_CATEGORY = 5
_CLUSTER_COLUMNS = {"ticker": "ticker", "date": "day_0"}


@dataclass(frozen=True, eq=False, repr=False)
class RegressionResult:
    """The estimates of one or more specifications. The public `Regression` describes each table."""

    table: pd.DataFrame
    statistics: pd.DataFrame
    left_out: pd.DataFrame
    method: str
    warnings: list[str]
    variables: list[str]
    sample: CarSample


def regress_cars(sample: CarSample, variables: Any, cluster: Any = None) -> RegressionResult:
    """Fit each specification on the events that have all its variables. The arguments are those of `regress`."""
    lists = specifications(variables, sample.variables.columns)
    kinds = _cluster_kinds(cluster)
    tables = {}
    statistics = {}
    left_out = []
    warnings = []
    remarks = []
    fitted = refit(sample.inputs) if sample.inputs else None
    length = sample.window.last - sample.window.first + 1
    for number, names in enumerate(lists, 1):
        missing = sample.variables[names].isna()
        reason = ("no " + missing.idxmax(axis=1)).where(missing.any(axis=1), "")
        reason = reason.mask(sample.events["CAR"].isna(), "missing returns in this window")
        reason = reason.mask(sample.events["picked"], "picked on these days")
        events = sample.events[reason == ""]
        chosen = sample.variables.loc[reason == "", names]
        if sample.events["CAR"].isna().all():
            raise SlcoreError(f"No event has every return of the window {sample.window}. Choose a shorter one.")
        if events.empty:
            raise SlcoreError(f"No event has a value for each of {some(names)}. Fill them in, or use fewer variables.")
        matrix = design_matrix(chosen)
        inflation = pd.Series(1.0, matrix.columns)
        if fitted is not None:
            inflation = _inflation(fitted.abnormal.take((reason == "").to_numpy()), matrix, length, "date" in kinds)
        if widened := list(inflation.index[inflation > 1]):
            remarks.append(f"Errors are widened for {some(widened, 4)}, by the correlation of events that share days.")
        tables[number], statistics[number] = _least_squares(events, matrix, kinds, inflation)
        warnings += _withhold_errors(tables[number], events, matrix, kinds)
        if fitted is not None and _intercept_drifts(sample, fitted):
            tables[number].loc[INTERCEPT, ["t", "p_value"]] = np.nan
            remarks.append("The intercept is not tested, since stocks drift from this model with no event.")
        dropped = sample.events.loc[reason != "", ["ticker", "date"]].assign(reason=reason[reason != ""])
        left_out.append(dropped.assign(specification=number))
        warnings += _left_out_warning(dropped, len(reason)) + _sample_warnings(events, chosen, kinds)
    table = pd.concat(tables, names=["specification"]) if len(lists) > 1 else tables[1]
    used = list(dict.fromkeys(name for names in lists for name in names))
    return RegressionResult(
        table,
        pd.DataFrame(list(statistics.values()), pd.Index(list(statistics), name="specification")),
        pd.concat(left_out, ignore_index=True),
        " ".join([_method(sample, used, list(table.index.get_level_values("term")), kinds), *dict.fromkeys(remarks)]),
        list(dict.fromkeys(warnings)),
        used,
        replace(sample, inputs=None),
    )


def estimates(regression: RegressionResult) -> pd.DataFrame:
    """Flatten the estimates to a row per specification and term, followed by the specification's statistics."""
    table = regression.table if regression.table.index.nlevels > 1 else pd.concat({1: regression.table})
    return table.rename_axis(["specification", "term"]).reset_index().join(regression.statistics, on="specification")


def _cluster_kinds(cluster: Any) -> list[str]:
    """Read the argument `cluster` as none, one or both of "ticker" and "date"."""
    given = list(cluster) if isinstance(cluster, list | tuple) else [] if cluster is None else [cluster]
    names = {choice("cluster", name, CLUSTERS) for name in given}
    return [kind for kind in _CLUSTER_COLUMNS if names & {kind, "both"}]


def _intercept_drifts(sample: CarSample, fitted: Sample) -> bool:
    """Tell whether the CARs have a mean with no event, which the intercept would take up."""
    assert sample.inputs is not None
    design = sample.inputs.design
    days = sample.window.columns(design)
    period = Bars(sample.inputs.panel.days).period
    return bool(fitted.bias(days)) or is_too_long(design.model, days.stop - days.start, period, fitted.size)


def _inflation(abnormal: AbnormalReturns, matrix: pd.DataFrame, length: int, by_date: bool) -> pd.Series:
    """Measure each coefficient's variance as a multiple of its robust estimate, or give 1 within `MAX_INFLATION`.

    A coefficient is a weighted sum of CARs over `length` days, so their correlation inflates it as it does a mean.
    Clusters `by_date` allow for events of one day, but not for windows that overlap.
    """
    common = Overlap(abnormal).date_inflation(length)
    correlation = min((common - 1) / (len(abnormal) - 1), 1 - 1e-12)  # the intercept takes this out of the residuals
    factors = []
    for weights in np.linalg.pinv((matrix / matrix.abs().max()).to_numpy()):
        overlap = Overlap(abnormal, weights * abnormal.resid_std)
        allowed_for = overlap.date_inflation(1) if by_date else 1 - correlation
        factors.append(overlap.date_inflation(length) / allowed_for)
    inflation = pd.Series(factors, matrix.columns)
    return inflation.where(inflation > MAX_INFLATION, 1.0)


def _least_squares(
    events: pd.DataFrame, matrix: pd.DataFrame, kinds: list[str], inflation: pd.Series
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Estimate one specification and its statistics, with Stata's small-sample conventions.

    Robust errors are White's times √(n / (n − k)), with n − k degrees of freedom. Errors clustered in G groups
    are scaled by √(G / (G − 1) · (n − 1) / (n − k)), with G − 1. Both ways, the variance is
    V(ticker) + V(date) − V(both), as in Cameron, Gelbach and Miller (2011), with the smaller G.

    White's errors are too small in a small sample, so it has HC3. Each variance is multiplied by its `inflation`.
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
        # HC3 divides by 1 − leverage, which is 0 for a category of one event.
        is_small = len(events) < ENOUGH_EVENTS and not _resting_on_one_cluster(matrix, events.index.to_series())
        fit = model.fit(cov_type="HC3" if is_small else "HC1", use_t=True)
    df = min(counts.values()) - 1 if counts else fit.df_resid
    with np.errstate(invalid="ignore"):
        t = fit.tvalues / np.sqrt(inflation)
        table = {
            "coefficient": fit.params / scale,
            "std_error": fit.bse * np.sqrt(inflation) / scale,
            "t": t,
            "p_value": 2 * scipy.stats.t.sf(abs(t), df),
        }
    statistics = {"N": len(events), "r_squared": fit.rsquared, "adjusted_r_squared": fit.rsquared_adj}
    return pd.DataFrame(table).rename_axis("term"), statistics | {f"{kind}s": count for kind, count in counts.items()}


def _withhold_errors(table: pd.DataFrame, events: pd.DataFrame, matrix: pd.DataFrame, kinds: list[str]) -> list[str]:
    """Blank the standard errors in `table` that the clusters cannot give, and say why any is missing."""
    warnings = []
    withheld = pd.Series(False, table.index)
    for kind, clusters in _clusters(events, kinds).items():
        if terms := _resting_on_one_cluster(matrix, clusters):
            withheld[terms] = True
            warnings.append(
                f"There is no standard error for {some(terms, 4)}: a single {kind} decides the estimate, as when a "
                f"category has only one. Merge such categories, or add {kind}s to them."
            )
    if table["std_error"][~withheld].isna().any():
        warnings.append(
            "Clustering both ways gave a negative variance, so a standard error is missing. Cluster one way."
        )
    table.loc[withheld, ["std_error", "t", "p_value"]] = np.nan
    return warnings


def _clusters(events: pd.DataFrame, kinds: list[str]) -> dict[str, pd.Series]:
    """Give each event's cluster, by kind. Without clustering, each event is its own."""
    return {kind: events[_CLUSTER_COLUMNS[kind]] for kind in kinds} or {"event": events.index.to_series()}


def _resting_on_one_cluster(matrix: pd.DataFrame, clusters: pd.Series) -> list[str]:
    """List the terms that could not be estimated without some one cluster.

    Least squares fits that cluster's mean exactly, so its residuals say nothing of their variance. With X = QR and
    Q[g] the cluster's rows, Q[g]'Q[g] then has an eigenvalue of 1, and R⁻¹ times its eigenvector names the terms.
    """
    q, r = np.linalg.qr((matrix / matrix.abs().max()).to_numpy())
    codes = pd.factorize(clusters)[0]
    leverage = np.bincount(codes, (q**2).sum(axis=1))
    resting = np.zeros(matrix.shape[1], bool)
    for cluster in np.flatnonzero(leverage > 1 - 1e-10):
        own = q[codes == cluster]
        values, vectors = np.linalg.eigh(own.T @ own)
        directions = np.abs(np.linalg.solve(r, vectors[:, values > 1 - 1e-10]))
        resting |= (directions > 1e-6 * directions.max(axis=0)).any(axis=1)
    return list(matrix.columns[resting])


def _left_out_warning(dropped: pd.DataFrame, total: int) -> list[str]:
    """Say which of the `total` events were `dropped` and why, if any were."""
    causes = []
    for reason, own in dropped.groupby("reason", sort=False):
        names = [f"{ticker} on {date:%Y-%m-%d}" for ticker, date in zip(own["ticker"], own["date"], strict=True)]
        causes.append(f"{reason} ({len(own):,}: {some(names, 3)})")
    return [f"The regression leaves out {len(dropped):,} of {total:,} events: {'; '.join(causes)}."] if causes else []


def _sample_warnings(events: pd.DataFrame, variables: pd.DataFrame, kinds: list[str]) -> list[str]:
    """Warn where the standard errors, which hold in large samples, are likely too small."""
    warnings = []
    for kind in kinds:
        if (count := events[_CLUSTER_COLUMNS[kind]].nunique()) < ENOUGH_CLUSTERS:
            warnings.append(
                f"There are only {count} {kind}s to cluster by. With fewer than {ENOUGH_CLUSTERS} clusters, standard "
                "errors tend to be too small."
            )
    for name, values in variables.items():
        if is_numeric(values) and values.nunique() > 2:
            continue
        for kind, clusters in _clusters(events, kinds).items():
            sizes = clusters.groupby(values, observed=True).nunique()
            if rare := [
                f"{level:g}" if is_numeric(values) else str(level) for level in sizes.index[sizes < ENOUGH_PER_CATEGORY]
            ]:
                warnings.append(
                    f"{name} has fewer than {ENOUGH_PER_CATEGORY} {kind}s in {some(rare, 3)}, so those standard errors "
                    "are unreliable. Merge small categories."
                )
    if len(flagged := events["suspect"][events["suspect"] != ""]):
        warnings.append(
            f"The regression includes {counted(len(flagged), 'event')} with a possible data fault in the event window: "
            f"{some(list(flagged.unique()), 2)}."
        )
    return warnings


def _method(sample: CarSample, used: list[str], terms: list[str], kinds: list[str]) -> str:
    """Describe the study's model, the standard errors and the base of each categorical variable that was `used`."""
    robust = f"robust to heteroskedasticity (HC1, or HC3 for fewer than {ENOUGH_EVENTS} events)"
    errors = f"clustered by {' and '.join(kinds)}" if kinds else robust
    sentences = [sample.method, f"Least squares, with standard errors {errors}."]
    for name in used:
        if not is_numeric(values := sample.variables[name]):
            bases = [level for level in categories(values) if f"{name}: {level}" not in terms]
            present = ", or the first category that a specification has" * (len(bases) > 1)
            sentences.append(f"The base of {name} is {bases[0]}{present}.")
    return " ".join(sentences)
