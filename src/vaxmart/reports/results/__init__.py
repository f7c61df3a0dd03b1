"""The results report: chapters turn marts into blocks, which become a page, figures and a workbook."""
