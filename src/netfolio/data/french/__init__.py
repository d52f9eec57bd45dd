"""Kenneth French's data library: its files, where they are found, and the datasets made of them."""
