"""Reading a PDF's tables in the order in which their text is drawn, guided by their specs.

Typesetters draw a table cell by cell and row by row, whatever its style. That order settles what a
page's look leaves open: which lines share a cell, and which row a merged cell starts in.
"""
