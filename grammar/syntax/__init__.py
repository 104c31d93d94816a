"""From text to a tree, with a plain message where that fails."""
