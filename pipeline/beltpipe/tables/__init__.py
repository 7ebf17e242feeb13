"""A general reader of tables in PDFs. It knows nothing of belts."""
