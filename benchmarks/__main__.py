"""Print every measure beside its target. Exits with 1 if any is missed or cannot be measured."""

import pkgutil
import sys
from importlib import import_module

import benchmarks
from slcore.simulations.runner import Table

parts = sys.argv[1:] or [found.name for found in pkgutil.iter_modules(benchmarks.__path__) if found.name != "__main__"]
modules = [import_module(f"benchmarks.{name}") for name in parts]
measures = [measure for module in modules if hasattr(module, "measures") for measure in module.measures()]
for module in modules:
    for table in getattr(module, "tables", tuple)():
        print(table)
rows = [[m.name, m.goal, m.shown, m.detail, "met" if m.met else "MISSED"] for m in measures]
print(Table("Benchmark", ["Measure", "Target", "Measured", "Detail", "Verdict"], rows, ""))
sys.exit(not all(measure.met for measure in measures))
