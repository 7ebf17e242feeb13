"""Pages for people: the build's report, and what every page is made of."""
