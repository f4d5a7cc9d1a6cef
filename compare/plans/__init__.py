"""What a checked plan tells: its `timetable`, and the `reasons` why clusters are left out.

`tidying` shortens a plan at equal profit.
"""
