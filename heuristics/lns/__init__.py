"""The tuned large neighbourhood search."""
