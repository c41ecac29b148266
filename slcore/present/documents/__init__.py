"""Reports and other files, and the formats that they are written in."""
