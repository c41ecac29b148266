"""Results as a page shows them, from settings by their flat names."""

from slcore.analysis.results import run
from slcore.present.documents import html
from slcore.present.documents.report import report
from slcore.settings import Settings


def shown_under(dataset, settings):
    return run(dataset, settings.fit, settings.threshold).shown(settings.view)


def shown_result(dataset, **settings):
    return shown_under(dataset, Settings.of(**settings))


def report_page(result, settings, supplied=None):
    return html.page(report(result, settings, supplied))
