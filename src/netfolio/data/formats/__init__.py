"""From bytes to cells, dates and numbers, for every source of data."""
