"""The catalogues' eight diagrams as pictures, built into curves with no hints."""
