"""Spreadsheets: orders and plants come in as CSV, Excel or DataFrames, and plans go out."""
