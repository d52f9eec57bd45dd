format_version: 1
name: old
papers: []
pdf: false
own:
  datasets: [{path: simulated.csv, simulated: true}]
  strategies: [ledoit-wolf]
  window: 24
  draws: 99
