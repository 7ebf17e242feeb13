"""The files that people write about a catalogue, read into checked models."""
