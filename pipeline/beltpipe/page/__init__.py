"""What every reader of documents shares: opening, limits, OCR, and the grid of cells."""
