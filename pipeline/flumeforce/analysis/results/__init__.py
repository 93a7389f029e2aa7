"""What each step of the analysis finds, as small frozen types."""
