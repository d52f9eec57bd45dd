# Kourtis, Dotsis and Markellos (2012) with ten years in each window.
name: kourtis2012-window-120
papers: [kourtis2012]
kourtis2012:
  window: 120
