"""The stage that gets each curve's points: from a table, a law, a figure or a supplied file."""
