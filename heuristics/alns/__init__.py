"""`alns`: the adaptive search of "Set Team Orienteering Problem with Time Windows".

A solution orders all customers, and is decoded by skipping those that do not fit (`paths`). Each
iteration of `search` draws a destroy and a repair operator by adaptive weights (`operators`), and
accepts the result as simulated annealing does.
"""
