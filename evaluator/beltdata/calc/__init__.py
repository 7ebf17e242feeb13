"""What every method shares: checked inputs, a working sheet, and a frozen result."""
