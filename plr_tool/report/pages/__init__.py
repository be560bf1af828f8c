"""What each report says: a module per command, and the parts that they share."""
