"""What an event study was made from, for its documents, its workbooks and its LaTeX."""

import hashlib
from collections.abc import Mapping

import pandas as pd
from pandas.util import hash_pandas_object

from slcore.event_studies.car_regression import RegressionResult
from slcore.event_studies.design import FACTORS
from slcore.event_studies.event_list import EventList
from slcore.event_studies.inputs import StudyInputs
from slcore.event_studies.robustness import RobustnessResult
from slcore.event_studies.study_result import StudyResult, inputs_of
from slcore.panel.panel import Panel
from slcore.phrases import counted
from slcore.present.documents.model import Provenance


def study_provenance(
    study: StudyResult,
    regression: RegressionResult | None = None,
    robustness: RobustnessResult | None = None,
    source: str = "",
) -> Provenance:
    """Record a study's prices and options, with those of a regression and of a table of models that go with it."""
    inputs = inputs_of(study)
    panel = inputs.panel
    options = _options(study, inputs)
    options["events"] = ", ".join(filter(None, [inputs.events.source, counted(len(inputs.events.table), "row")]))
    options["fingerprint of the events"] = _events_fingerprint(inputs.events)
    models_market = robustness.market_name if robustness else ""
    if market := study.market_name if study.design.uses_market else models_market:
        options["market"] = market
        if panel.index is not None:
            options["fingerprint of the market"] = fingerprint(panel.index.to_frame("market"))
    if study.design.model in FACTORS and inputs.factors is not None:
        options["fingerprint of the factors"] = fingerprint(inputs.factors.select_dtypes("number"))
    if regression:
        options["regression"] = f"The CAR over {regression.sample.window} on {', '.join(regression.variables)}"
        options["regression method"] = regression.method
    if robustness:
        options["models"] = ", ".join(robustness.models)
        if robustness.factors is not None:
            options["fingerprint of the models' factors"] = fingerprint(robustness.factors.select_dtypes("number"))
    return Provenance(
        source=source,
        first=panel.days[0].date(),
        last=panel.days[-1].date(),
        simulated=study.simulated,
        fingerprint=fingerprint(pd.DataFrame(panel.stocks.prices.T, panel.days, panel.tickers)),
        settings=options,
    )


def fingerprint(table: pd.DataFrame) -> str:
    """Hash a table of dates × series, as a report hashes its prices."""
    return Panel("", table.astype(float), "").fingerprint


def _events_fingerprint(events: EventList) -> str:
    """Hash a list's tickers, days, groups and other columns, whatever its file looked like."""
    listed = events.table[["ticker", "after_close", "group"]].assign(date=events.table["date"].dt.as_unit("s"))
    hashes = [hash_pandas_object(table, index=False) for table in (listed, events.variables) if table.shape[1]]
    return hashlib.sha256(b"".join(each.to_numpy().tobytes() for each in hashes)).hexdigest()[:16]


def _options(study: StudyResult, inputs: StudyInputs) -> dict[str, str]:
    """Write the study's options under their keywords in `event_study`. One that is not set is left out."""
    compare = inputs.options["compare"]
    options = {
        **vars(inputs.design),
        "windows": ", ".join(study.windows["window"].unique()),
        "compare": None if compare is None else ", ".join(map(str, compare)),
        "robust": inputs.options["robust"],
        "exclude": ", ".join(inputs.panel.excluded) or None,
        "close": study.close,
        "dated": inputs.options["dated"],
        "sorted on": study.sorting and (study.sorting.column or study.sorting.reaction),
    }
    return {name: str(value) for name, value in options.items() if value is not None}


def provenance_facts(provenance: Provenance) -> dict[str, str]:
    """List a provenance by name. The day on which it was made is left out, so that a repeat gives the same file."""
    return {
        "slcore version": provenance.version,
        "prices": f"{provenance.first} to {provenance.last}" + ", simulated" * provenance.simulated,
        "fingerprint of the prices": provenance.fingerprint,
        **provenance.settings,
    }


def study_facts(
    study: StudyResult, regression: RegressionResult | None = None, robustness: RobustnessResult | None = None
) -> dict[str, str]:
    """List what a study was made from, or nothing for one that was pickled without its inputs."""
    return {} if study.inputs is None else provenance_facts(study_provenance(study, regression, robustness))


def provenance_sheet(facts: Mapping[str, str]) -> dict[str, pd.DataFrame]:
    """Make a workbook's sheet of these facts, if there are any."""
    return {"Provenance": pd.DataFrame(list(facts.items()), columns=["name", "value"])} if facts else {}
