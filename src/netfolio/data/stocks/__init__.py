"""Single stocks: one panel from any of four sources, and the datasets built from it."""
