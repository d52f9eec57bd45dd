# Kourtis (2015), trading every day on daily returns.
name: kourtis2015-daily
papers: [kourtis2015]
kourtis2015:
  frequency: daily
  datasets: [3FF, 10Ind]
