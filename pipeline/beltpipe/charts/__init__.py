"""A general digitiser of charts in PDFs and images. It knows nothing of belts."""
