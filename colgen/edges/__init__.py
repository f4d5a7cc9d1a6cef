"""Branch-and-cut for one vehicle, over the edges between nodes."""
