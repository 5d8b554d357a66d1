"""What gets built: transfers between loops, and the routing of every flow over them."""
