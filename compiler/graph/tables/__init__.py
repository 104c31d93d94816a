"""A call as a few tables, one for each kind of layer, with its totals kept out of the nodes."""
