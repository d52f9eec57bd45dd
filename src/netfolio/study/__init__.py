"""The vocabulary in which papers, questions and users declare what to compute and how to show it."""
