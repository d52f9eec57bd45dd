"""The vocabulary in which a paper, a question or a user's own study is declared."""
