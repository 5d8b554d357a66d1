"""Where loads wait, and what follows when a stand is full."""
