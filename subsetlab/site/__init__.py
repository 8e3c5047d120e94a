"""The second host of the pages: plain files, with Python in the reader's browser or with stored answers.

Nothing here is public. `subsetlab site` and `subsetlab export` are the ways in, and docs/site.md explains
how the parts fit. `session`, `shell` and `worker` also run in the browser, so they import no other part.
"""
