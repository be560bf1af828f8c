"""`plr compare`: `results` compares what the runs hold, and `tables` writes it out."""
