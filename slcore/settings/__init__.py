"""What the user chose, as a small value for each job, and the flat form that links and saved files hold."""

from slcore.settings.values import (
    FitSettings,
    MonitorSettings,
    Settings,
    SourceSettings,
    StudySettings,
    ThresholdSettings,
    ViewSettings,
)

__all__ = [
    "FitSettings",
    "MonitorSettings",
    "Settings",
    "SourceSettings",
    "StudySettings",
    "ThresholdSettings",
    "ViewSettings",
]
