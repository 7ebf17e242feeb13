"""Charts as files: calibrations, overlays, CSV, JSON and WebPlotDigitizer projects."""
