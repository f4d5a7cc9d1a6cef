"""The large neighbourhood search of "The Set Team Orienteering Problem", as published."""
