"""HAC and bootstrap tests."""
