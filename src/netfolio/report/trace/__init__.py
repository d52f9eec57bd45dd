"""What a reader sees on selecting a number: where it comes from, and Python that recomputes it."""
