"""What a study's table of models says, in sentences."""

import numpy as np
import pandas as pd

from slcore.event_studies.robustness import RobustnessResult
from slcore.phrases import counted
from slcore.present.words.study_words import LEVEL, lead_group

HEADING = "Does the result hold under other models?"
_MOST_NAMED = 4


def finding(robustness: RobustnessResult) -> str:
    """Give the range of one CAAR across the models, and say in which windows their verdicts differ."""
    tested = robustness.table.dropna(subset="p_value")
    if len(robustness.models) < 2:
        return "The table has one model, so there is nothing to compare."
    tested = tested[tested.duplicated(["group", "window"], keep=False)]
    if tested.empty:
        return "No window is tested under two models, so they have no verdicts to compare."
    names_groups = robustness.table["group"].nunique() > 1
    return f"{_range(tested, names_groups)} {_agreement(tested, names_groups)}"


def _range(tested: pd.DataFrame, names_groups: bool) -> str:
    """Tell the lead group's CAAR across the models, in its first tested window that reaches day 0 or later."""
    rows = tested[tested["group"] == lead_group(tested)]
    from_day_0 = rows[rows["last"] >= 0]
    lead = (from_day_0 if len(from_day_0) else rows).iloc[0]
    rows = rows[rows["window"] == lead["window"]]
    low, high = (f"{value:+.2%}".replace("-", "−") for value in (rows["CAAR"].min(), rows["CAAR"].max()))
    whose = f" of {lead['group']}" if names_groups else ""
    significant = (rows["p_value"] < LEVEL).sum()
    return (
        f"The CAAR{whose} over {lead['window']} runs from {low} to {high}, and is significant at 5% under "
        f"{significant or 'none'} of {counted(len(rows), 'model')}."
    )


def _agreement(tested: pd.DataFrame, names_groups: bool) -> str:
    """Name the windows in which the verdicts differ. A verdict is a significant rise, a significant fall or neither."""
    verdicts = tested.assign(verdict=np.sign(tested["statistic"]) * (tested["p_value"] < LEVEL))
    distinct = verdicts.groupby(["group", "window"], sort=False)["verdict"].nunique()
    places = [f"{window} for {group}" if names_groups else window for group, window in distinct.index[distinct > 1]]
    if not places:
        return "The models give the same verdict at 5% in every tested window."
    more = f"; and {len(places) - _MOST_NAMED} more" if len(places) > _MOST_NAMED else ""
    return f"The verdict at 5% depends on the model over {'; '.join(places[:_MOST_NAMED])}{more}."
