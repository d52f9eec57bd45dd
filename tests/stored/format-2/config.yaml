format_version: 1
name: old
papers: [kourtis2015]
data_dirs: [data]
offline: true
pdf: false
experiments: none
kourtis2015:
  datasets: [8Int]
  strategies: [MIN, VT]
  countries_start: 2002-01
  window: 72
  draws: 99
own:
  datasets: [{path: simulated.csv, simulated: true}]
  strategies: [ledoit-wolf]
  window: 24
  draws: 99
