"""Views of the cells: scorecard, tables, figures and pages."""
