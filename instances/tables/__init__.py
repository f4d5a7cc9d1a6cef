"""Places, fleets and travel times from spreadsheets.

1. `xlsx` turns a workbook into text, `sheets` splits that into rows, and `reading` finds tables.
2. `columns` accounts for each column of a header, and `roles` knows those of a table of places.
3. `places` and `fleet` read their rows with the help of `cells`, and `travel` reads a matrix.
4. `scale` chooses the one unit of all times, and `windows` puts opening hours on the trip's clock.
5. `table` puts the problem together.
"""
