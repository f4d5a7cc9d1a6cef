"""Places and travel times from spreadsheets.

`workbook` turns an xlsx file into text, and `sheets` splits text into rows. `columns` recognises
the header, `places` reads each row with the help of `cells`, and `matrix` reads travel times.
`table` puts the problem together.
"""
