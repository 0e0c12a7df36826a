"""Files to typed cells: workbooks, numbers, dates and units. Nothing here knows of orders."""
