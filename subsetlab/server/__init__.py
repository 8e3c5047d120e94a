"""Serving the pages: Voila with the project's template, and routes for plotly.js and the fonts."""
