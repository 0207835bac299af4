"""The tables, figures and sentences that show a `Comparison`, on the site and in a report of its own."""
