"""Which sectors an event's stocks are in."""

import pandas as pd
import plotly.graph_objects as go

from slcore.present.figures import style
from slcore.questions.events import Figures


def breakdown(figures: Figures, sector_of: pd.Series) -> pd.DataFrame:
    """Count, for each sector, the stocks that were analysed and those of them that moved up and down."""
    table = sector_of.value_counts().rename("stocks").rename_axis("sector").to_frame()
    for direction, moved in (("up", figures.rising), ("down", ~figures.rising)):
        table[direction] = sector_of[figures.stocks][moved].value_counts().reindex(table.index, fill_value=0)
    table["share"] = (table["up"] + table["down"]) / table["stocks"]
    return table.sort_values("share", ascending=False, kind="stable").reset_index()


def sector_bars(figures: Figures, sector_of: pd.Series, directions: tuple[str, str]) -> go.Figure:
    """Draw the share of each sector that moved. `directions` name the stocks that went up and down."""
    table = breakdown(figures, sector_of)
    names = [f"{style.text(row.sector)} ({row.stocks})" for row in table.itertuples()]
    bars = [
        go.Bar(
            y=names,
            x=100 * table[side] / table["stocks"],
            customdata=table[side],
            name=name,
            orientation="h",
            marker_color=colour,
            hovertemplate="%{customdata} stocks, %{x:.0f}%",
        )
        for side, name, colour in zip(("up", "down"), directions, (style.UP, style.DOWN), strict=True)
    ]
    return style.figure(
        bars,
        x="Affected, % of the sector's stocks",
        height=90 + 22 * max(len(names), 3),
        barmode="stack",
        legend={"traceorder": "normal"},
        xaxis={"range": [0, 100]},
        yaxis={"autorange": "reversed", "type": "category", "dtick": 1, "ticksuffix": " "},
    )
