"""Studies and regressions pickle, and those that a release pickled still open."""

import pickle
from pathlib import Path

import pandas as pd
import pytest


def printed(study, regression):
    forms = ("__repr__", "to_html", "to_latex", "_repr_html_")
    return [getattr(result, form)() for form in forms for result in (study, regression)]


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
def test_a_released_study_opens_prints_as_it_did_and_pickles_again():
    """The file holds a release's study of simulated prices, its regression, and what that release printed for them."""
    saved = pd.read_pickle(Path(__file__).with_name("released_study.pickle.gz"))
    assert printed(saved["study"], saved["regression"]) == saved["printed"]
    study, regression = pickle.loads(pickle.dumps([saved["study"], saved["study"].regress("size")]))
    assert printed(study, regression) == saved["printed"]
    assert study.plot().data and regression.plot().data
