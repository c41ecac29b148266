"""Pictures of the diagnostics."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike
from scipy.special import chdtri

from slcore.diagnostics.cross_section import Correlation, Skewness
from slcore.diagnostics.mardia import Mardia
from slcore.diagnostics.serial import Correlogram
from slcore.present.figures import style


def _histogram(values: ArrayLike, edges: np.ndarray, name: str, colour: str) -> go.Bar:
    counts = np.histogram(np.clip(values, edges[0], edges[-1]), edges)[0]
    return go.Bar(x=(edges[1:] + edges[:-1]) / 2, y=counts, name=name, marker_color=colour)


def skewness(check: Skewness) -> go.Figure:
    """Draw a histogram of the stocks' skewness, with the filter's limits."""
    beyond = check.values.abs() > (np.inf if check.limit is None else check.limit)
    edges = np.linspace(-3, 3, 61)
    bars = [_histogram(check.values[~beyond], edges, "Within the cut-off", style.BLUE)]
    cuts = []
    if check.limit is not None:
        bars.append(_histogram(check.values[beyond], edges, "Left out", style.GREY))
        cuts = [style.rule(side * check.limit, style.RED) for side in (-1, 1) if check.limit <= 3]
    title = "Skewness (capped at ±3)"
    return style.figure(bars, title, "Series", barmode="stack", bargap=0.05, shapes=cuts, legend_traceorder="normal")


def correlation(check: Correlation) -> go.Figure:
    """Draw a histogram of the pairwise correlations, with the 95% range of independent series."""
    edges = np.linspace(min(check.pairs.min(), -0.2), max(check.pairs.max(), 0.2), 61)
    chance = 1.96 / np.sqrt(check.rows)
    return style.figure(
        [_histogram(check.pairs, edges, "Pairs", style.BLUE)],
        "Correlation (dashed: 95% range if independent)",
        "Pairs of series",
        bargap=0.05,
        shapes=[style.rule(side * chance, style.RED) for side in (-1, 1)],
    )


def normality(check: Mardia) -> go.Figure:
    """Draw a Q-Q plot of the days' Mahalanobis distances."""
    days = len(check.distances)
    shown = np.unique([*np.linspace(0, days - 1, 300).astype(int), *range(max(days - 50, 0), days)])
    expected = chdtri(check.series, 1 - (shown + 0.5) / days)
    observed = np.sort(check.distances)[shown]
    traces = [
        go.Scatter(x=expected, y=observed, mode="markers", name="Rows", marker={"color": style.BLUE, "size": 5}),
        go.Scatter(x=expected, y=expected, name="If normal", mode="lines", line={"color": style.RED, "dash": "dash"}),
    ]
    return style.figure(traces, "Expected squared distance from the mean", "Observed squared distance")


def correlogram(check: Correlogram, partial: bool, ticker: str | None = None) -> go.Figure:
    """Draw one stock's ACF or PACF, or the median over the panel with the middle 90% of stocks."""
    table = check.pacf if partial else check.acf
    if ticker is None:
        low, middle, high = table.quantile([0.05, 0.5, 0.95], axis=1).to_numpy()
        spread = {
            "array": high - middle,
            "arrayminus": middle - low,
            "color": style.GREY,
            "thickness": 1,
            "width": 0,
        }
        traces = [go.Bar(x=table.index, y=middle, error_y=spread, name="Median, with 90% of series")]
    else:
        traces = [go.Bar(x=table.index, y=table[ticker], name=style.text(ticker))]
    traces[0].update(marker_color=style.BLUE)
    if not partial:
        look = {"mode": "markers", "marker": {"color": style.ORANGE, "symbol": "diamond"}}
        traces.append(go.Scatter(x=table.index, y=check.model, name="AR model", **look))
    return style.figure(
        traces,
        "Lag (dashed: 95% band for white noise)",
        "Partial autocorrelation" if partial else "Autocorrelation",
        showlegend=True,
        shapes=[style.rule(side * check.band, style.RED, "y") for side in (-1, 1)],
    )


def ar1(fits: pd.DataFrame, pooled: float) -> go.Figure:
    """Draw each stock's φ by MLE against that by OLS. `fits` has a `ticker` and the columns of `serial.fit_ar1`."""
    rejected = fits["ljung_box_p"] < 0.05
    traces = [
        go.Scatter(
            x=part["phi_ols"],
            y=part["phi_mle"],
            text=[style.text(ticker) for ticker in part["ticker"]],
            mode="markers",
            name=name,
            marker={"color": colour, "symbol": symbol, "size": 7},
        )
        for part, name, colour, symbol in (
            (fits[~rejected], "AR(1) is enough", style.BLUE, "circle"),
            (fits[rejected], "Ljung-Box rejects", style.RED, "x"),
        )
    ]
    shapes = [style.rule(pooled, style.ORANGE)]
    return style.figure(traces, "φ by OLS (dashed: the pooled φ)", "φ by MLE", shapes=shapes, showlegend=True)
