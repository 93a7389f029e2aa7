"""From the files of a run to calibrated SI signals on one clock."""
