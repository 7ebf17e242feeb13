"""The stage that fits each curve, and writes curves and zones as the bundle holds them."""
