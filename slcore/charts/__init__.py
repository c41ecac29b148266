"""What every chart shares: one look, and the script that draws it in a page."""
