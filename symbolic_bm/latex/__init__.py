"""Documents as LaTeX, with every formula broken into lines of a given width."""
