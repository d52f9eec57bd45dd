"""Tabular files as people save them: from bytes to rows, and from rows to checked returns."""
