"""From prices to the panel that the detector reads."""
