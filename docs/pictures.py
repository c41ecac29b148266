"""Redraw the manual's pictures in Chromium or LibreOffice, from the root of a clone.

python -m docs.pictures explore    (needs SLCORE_REFERENCE_DATA)
python -m docs.pictures walkthrough
python -m docs.pictures slide      (needs soffice and pdftoppm)
slcore study sparsity | python -m docs.pictures power
"""

import os
import subprocess
import sys
import tempfile
from datetime import date
from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image, ImageOps
from plotly.subplots import make_subplots

from slcore.analysis.results import run
from slcore.detection.methods import METHODS, ONE_SERIES, OTHER_SCORES, PANELS
from slcore.panel.sources import from_sample
from slcore.present.documents.report import report
from slcore.present.documents.slides.writer import deck
from slcore.present.figures import style
from slcore.settings import Settings
from slcore.simulations.sparsity import CHANGED, DIRECTIONS, SERIES
from tests.browser import harness

HERE = Path(__file__).parent
FAMILIES = (OTHER_SCORES, PANELS, ONE_SERIES)

SHOCKS = "data=sample&recipe=group-shocks&start=2015-01-02&events=8"
STEPS = {
    "events": (f"?{SHOCKS}", (0, 0, 1280, 908)),
    "close-up": (f"?{SHOCKS}&event=2020-11-09", (280, 908, 1270, 1272)),
    "study": (f"event-study?{SHOCKS}&event=2020-11-09", (280, 44, 1270, 820)),
    "monitor": ("monitor?data=sample&as_of=2021-11-05&watchlist=PFE&watchlist=JPM", (280, 44, 1270, 940)),
}
"""Each picture of the walk-through: its address, and its left, top, right and bottom edge in pixels."""


def explore(page: Any) -> None:
    with tempfile.TemporaryDirectory() as folder:
        harness.fill_cache(cache := Path(folder, "cache"), Path(os.environ["SLCORE_REFERENCE_DATA"]))
        with harness.serving(cache) as url:
            page.set_viewport_size({"width": 1440, "height": 1390})
            page.goto(f"{url}/?recipe=group-shocks&events=30&event=2008-03-11")
            harness.settle(page)
            page.screenshot(path=HERE / "explore.png")


def walkthrough(page: Any) -> None:
    """Draw each picture of the guide on the sample, cropped and reduced to 256 colours to keep the files small."""
    page.set_viewport_size({"width": 1280, "height": 1400})
    with tempfile.TemporaryDirectory() as folder, harness.serving(Path(folder, "cache")) as url:
        for name, (address, box) in STEPS.items():
            page.goto(f"{url}/{address}")
            harness.settle(page)
            picture = Image.open(BytesIO(page.screenshot())).convert("RGB").crop(box)
            picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(HERE / f"walkthrough/{name}.png", optimize=True)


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


def slide() -> None:
    """Draw the slide of the sample's strongest group shock since 2015, as LibreOffice shows it."""
    settings = Settings.of(recipe="group-shocks", start=date(2015, 1, 2), events=1)
    result = run(from_sample(), settings.fit, settings.threshold).shown(settings.view)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "deck.pptx").write_bytes(deck(report(result, settings)))
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "deck.pptx"], cwd=folder, check=True)
        fourth_page = ["pdftoppm", "-png", "-f", "4", "-singlefile", "-scale-to", "1100", "deck.pdf", "slide"]
        subprocess.run(fourth_page, cwd=folder, check=True)
        picture = ImageOps.expand(Image.open(Path(folder, "slide.png")).convert("RGB"), 1, style.GREY)
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(HERE / "slide.png", optimize=True)


if __name__ == "__main__" and sys.argv[1] == "slide":
    slide()
elif __name__ == "__main__":
    with harness.chromium(harness.find_chromium()) as browser:
        draw = {"explore": explore, "walkthrough": walkthrough, "power": power}[sys.argv[1]]
        draw(browser.new_page(viewport={"width": 1440, "height": 900}))
