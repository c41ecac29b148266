"""Redraw the manual's pictures in Chromium, from the root of a clone.

python -m docs.pictures explore    (needs SLCORE_REFERENCE_DATA)
slcore study sparsity | python -m docs.pictures power
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from plotly.subplots import make_subplots

from slcore.detection.methods import METHODS, ONE_SERIES, OTHER_SCORES, PANELS
from slcore.present.figures import style
from slcore.simulations.sparsity import CHANGED, DIRECTIONS, SERIES
from tests.browser import harness

HERE = Path(__file__).parent
FAMILIES = (OTHER_SCORES, PANELS, ONE_SERIES)


def explore(page: Any) -> None:
    with tempfile.TemporaryDirectory() as folder:
        harness.fill_cache(cache := Path(folder, "cache"), Path(os.environ["SLCORE_REFERENCE_DATA"]))
        with harness.serving(cache) as url:
            page.set_viewport_size({"width": 1440, "height": 1390})
            page.goto(f"{url}/?recipe=group-shocks&events=30&event=2008-03-11")
            harness.settle(page)
            page.screenshot(path=HERE / "explore.png")


def power(page: Any) -> None:
    """A column for each family of methods, with the paper's detector in all of them."""
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in sys.stdin if line.startswith("|")][2:]
    shares = {(way, label): list(map(int, cells)) for way, label, *cells in rows}
    figure = make_subplots(2, 3, "all", "all", column_titles=FAMILIES, vertical_spacing=0.05, horizontal_spacing=0.03)
    for column, family in enumerate(FAMILIES, 1):
        labels = [METHODS["sl"].label, *(entry.label for entry in METHODS.values() if entry.family == family)]
        for row, way in enumerate(DIRECTIONS, 1):
            for label, colour in zip(labels, ("black", *style.LINES), strict=False):
                look = {"line": {"color": colour, "width": 3 if colour == "black" else 2}, "showlegend": row == 1}
                legend = {"name": label, "legend": f"legend{column + 1}"}
                figure.add_scatter(x=CHANGED, y=shares[way, label], row=row, col=column, **look, **legend)
            figure.update_yaxes(title=f"{way}: power, %", row=row, col=1)
        figure.layout[f"legend{column + 1}"] = {"x": 0.343 * (column - 1), "y": -0.1, "yanchor": "top"}
    figure.update_xaxes(type="log", tickvals=CHANGED).update_yaxes(range=[0, 103], dtick=25)
    figure.update_xaxes(title=f"Series that change, of {SERIES}", row=2)
    title = "Power as one change spreads over more series (simulated)"
    figure.update_layout(template="plotly_white", title=title, width=1100, height=780, margin={"r": 20}, font_size=13)
    page.set_content(figure.to_html(config={"staticPlot": True}))
    page.locator(".js-plotly-plot").screenshot(path=HERE / "power.png")


if __name__ == "__main__":
    with harness.chromium(shutil.which("chromium")) as browser:
        {"explore": explore, "power": power}[sys.argv[1]](browser.new_page(viewport={"width": 1440, "height": 900}))
