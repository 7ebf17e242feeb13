"""Charts that exist only as pixels: segmentation, line detection, text, grid removal and tracing."""
