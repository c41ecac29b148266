"""The dashboard: widgets and layout, no statistics. Installed as slcore_app."""
