"""plotly.js from the installed package, rearranged to start quickly.

As shipped it sets up all its trace types, maps and 3D among them, which holds the page still for about a
second. Each rearrangement applies only where its pattern matches, so another version is served as it is.
"""

import re
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

_REGISTER_ALL = re.compile(rb"\.register\(\[((?:[\w$]+\(\),){20,}[\w$]+\(\))\]\)")
# draw.js calls Plotly.need(type). Scatter is part of the core, and bar and heatmap come early in the list.
_ON_DEMAND = b""".need = ((waiting, known) => function (type) {
  while (!known.has(type) && waiting.length) {
    const module = waiting.shift()();
    this.register(module);
    known.add(module.name);
  }
})([%s], new Set(["scatter"]))"""
_FACTORY, _END = b"self : this, () => {", b"return Plotly;\n}));"


def quickened(source: bytes) -> bytes:
    source = _REGISTER_ALL.sub(lambda found: _ON_DEMAND % found[1].replace(b"()", b""), source, count=1)
    if source.count(_FACTORY) == 1 and source.rstrip().endswith(_END):
        # In brackets, the outer function is compiled as it arrives, and not parsed again when it is called.
        source = source.replace(_FACTORY, b"self : this, (() => {").rstrip().removesuffix(b";") + b");"
    return source


@cache
def plotly_js() -> bytes:
    return quickened(Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js"))).read_bytes())
