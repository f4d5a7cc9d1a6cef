"""The adaptive search of "Set Team Orienteering Problem with Time Windows", as published."""
