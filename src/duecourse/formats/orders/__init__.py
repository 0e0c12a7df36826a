"""Order books: spreadsheets of orders, changeovers and shifts, as people save them."""
