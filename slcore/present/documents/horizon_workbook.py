"""What a long-horizon study was made from, and its sheets in a workbook."""

import pandas as pd

from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.present.documents.study_provenance import provenance_sheet, study_facts
from slcore.present.tables.horizon_tables import horizon_sheets


def horizon_facts(horizon: HorizonResult) -> dict[str, str]:
    """List the study's provenance, and the horizon's own options."""
    return study_facts(horizon.study) | {"horizon": str(horizon.window), "reference": horizon.reference}


def horizon_workbook(horizon: HorizonResult, others: dict[str, pd.DataFrame] | None = None) -> dict[str, pd.DataFrame]:
    """Put the horizon's sheets after any `others` of its study, and end with the provenance of them all."""
    sheets = dict(others or {})
    facts = dict(sheets.pop("Provenance").to_numpy()) if "Provenance" in sheets else {}
    return sheets | horizon_sheets(horizon) | provenance_sheet(facts | horizon_facts(horizon))
