"""PDFs, transcripts and workbooks as one kind of document."""
