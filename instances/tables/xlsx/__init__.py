"""Excel workbooks. `workbook` turns each sheet into text, so that one reader serves all tables."""
