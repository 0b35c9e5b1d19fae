"""Charts, PDF condition reports and spreadsheet exports."""
