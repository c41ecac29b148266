"""Print every measure beside its target. Exits with 1 if any is missed or cannot be measured."""

import sys

from benchmarks import dashboard, detector
from slcore.studies.runner import Table

parts = {"detector": detector.measures, "dashboard": dashboard.measures}
measures = [measure for name in sys.argv[1:] or parts for measure in parts[name]()]
rows = [[m.name, m.goal, m.shown, m.detail, "met" if m.met else "MISSED"] for m in measures]
print(Table("Benchmark", ["Measure", "Target", "Measured", "Detail", "Verdict"], rows, ""))
sys.exit(not all(measure.met for measure in measures))
