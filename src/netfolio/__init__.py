"""Portfolio choice under trading costs and estimation error."""
