"""The study of a user's own datasets and strategies."""
