"""Results as tables, workbooks, charts and pages."""
