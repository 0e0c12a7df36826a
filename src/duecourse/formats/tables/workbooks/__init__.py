"""XLSX, XLSB, XLS and ODS: python-calamine reads the values, and a survey adds what it omits."""
