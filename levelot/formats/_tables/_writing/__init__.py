"""Tables and projects, written as CSV and XLSX."""

from levelot.formats._tables._writing._files import csv_content, write_csv, write_workbook

__all__ = ["csv_content", "write_csv", "write_workbook"]
