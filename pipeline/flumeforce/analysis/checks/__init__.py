"""The flags that a run can raise, and the notes that it can leave."""
