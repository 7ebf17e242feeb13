"""Many cases from one delimited file, a row at a time. A bad row does not stop the others."""
