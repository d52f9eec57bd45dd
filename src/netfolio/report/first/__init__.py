"""The first screen of the report: three questions, each with its answer and a picture."""
