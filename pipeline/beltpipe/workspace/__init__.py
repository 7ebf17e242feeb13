"""Running the stages in a workspace, and what comes before and after: editions and releases."""
