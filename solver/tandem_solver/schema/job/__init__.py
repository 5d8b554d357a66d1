"""What a job is asked, and what it answers."""
