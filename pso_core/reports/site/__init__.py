"""The pipeline's report: a front page, and a page for each study and each variant."""
