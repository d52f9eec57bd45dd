"""Five questions about the papers that the papers could not ask."""
