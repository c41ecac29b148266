"""Results as plain data, and the conversion of what earlier releases pickled."""
