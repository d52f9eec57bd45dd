"""One module a stage, so that a stage reruns only when code that it uses has changed."""
