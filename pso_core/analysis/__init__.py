"""From the run tables to verdicts, claims, figures, bias ratios and tests. Tables go in and tables come out."""
