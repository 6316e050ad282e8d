"""Make leaderboards, figures, verdicts on the paper's claims and the report from stored tables."""
