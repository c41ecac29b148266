"""The sentences that head the sections of an event study's document."""

from slcore.event_studies.car_regression import RegressionResult, estimates
from slcore.event_studies.study_result import StudyResult
from slcore.event_studies.terms import INTERCEPT
from slcore.phrases import counted, p_text
from slcore.present.words.study_words import LEVEL, lead_group

_MOST_NAMED = 4


def sample(study: StudyResult) -> str:
    """Count a study's events and stocks, and give the span of their days 0."""
    events = study.by_event
    first = events["day_0"].min().date()
    last = events["day_0"].max().date()
    when = f"on {first}" if first == last else f"from {first} to {last}"
    return f"{counted(len(events), 'event')} of {counted(events['ticker'].nunique(), 'stock')}, {when}."


def windows(study: StudyResult) -> str:
    """Say in which windows the lead test is significant, for the `lead_group`."""
    tested = study.windows.dropna(subset="p_value")
    if tested.empty:
        return "No window is tested."
    group = lead_group(tested)
    rows = tested[tested["group"] == group]
    subject = f"The CAAR of {group}" if study.windows["group"].nunique() > 1 else "The CAAR"
    significant = rows[rows["p_value"] < LEVEL]
    if significant.empty:
        return f"{subject} is not significant at 5% in any tested window."
    figures = [f"{row.CAAR:+.2%} over {row.window}".replace("-", "−") for row in significant.itertuples()]
    count = f"{len(significant)} of {counted(len(rows), 'tested window')}"
    return f"{subject} is significant at 5% in {count}: {_first_few(figures)}."


def regression(result: RegressionResult) -> str:
    """Name the terms that are significant in a regression's last specification."""
    table = estimates(result)
    terms = table[(table["specification"] == table["specification"].max()) & (table["term"] != INTERCEPT)]
    where = " in the last specification" if table["specification"].nunique() > 1 else ""
    subject = f"the CAR over {result.sample.window}{where}"
    if terms["p_value"].isna().all():
        return f"No variable can be tested for {subject}."
    significant = terms[terms["p_value"] < LEVEL]
    if significant.empty:
        return f"No variable is significant at 5% for {subject}."
    named = [
        f"{row.term} ({'positive' if row.coefficient > 0 else 'negative'}, p {p_text(row.p_value)})"
        for row in significant.itertuples()
    ]
    return f"Significant at 5% for {subject}: {_first_few(named)}."


def _first_few(items: list[str]) -> str:
    """Join the first items, and count the rest."""
    rest = [f"and {len(items) - _MOST_NAMED} more"] if len(items) > _MOST_NAMED else []
    return "; ".join([*items[:_MOST_NAMED], *rest])
