"""Single stocks: one panel from any of five sources, and the datasets built from it."""
