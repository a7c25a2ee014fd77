"""Made-up firms and robot bidders, for `demo`, `drill` and the tests."""
