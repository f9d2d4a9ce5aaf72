"""One module for each method: `find(eligible points, inputs)` returns a `Finding`."""
