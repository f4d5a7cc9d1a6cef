"""The tabu matheuristic of "The Set Orienteering Problem", as published."""
