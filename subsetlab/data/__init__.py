"""Reading a user's table, and analysing it."""
