"""How questions raise alerts: at each close, from that close and earlier ones alone."""
