"""A general reader of tables in PDFs. It knows nothing of belts."""

from beltpipe.tables.reader import Reading, read_tables

__all__ = ["Reading", "read_tables"]
