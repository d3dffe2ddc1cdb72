"""The pages on which staff and customers log in and look after their own account."""
