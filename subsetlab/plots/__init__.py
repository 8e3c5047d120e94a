"""Numbers in, a Plotly figure out. One module a page, and one `theme` for all."""
