"""The hybrid heuristic of "The Clustered Team Orienteering Problem", as published."""
