"""The file formats of the field, and Orienteer's own JSON: a module for each."""
