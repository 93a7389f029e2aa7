"""What each step of the analysis finds. These types hold data, and work nothing out."""
