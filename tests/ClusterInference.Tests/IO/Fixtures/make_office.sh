#!/bin/sh
# Saves two of the workbooks again as xls, with LibreOffice. Run from this folder.
soffice --headless --convert-to xls pandas.xlsx untidy.xlsx
