"""Rules that turn a window of past returns into weights."""
