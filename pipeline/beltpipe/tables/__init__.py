"""A general reader of tables in PDFs. It knows nothing of belts."""

from beltpipe.tables.reader import DocumentTables, read_tables

Reading = DocumentTables  # the name that earlier releases documented

__all__ = ["DocumentTables", "Reading", "read_tables"]
