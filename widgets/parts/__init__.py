"""The parts that tabs are built from. Each exists once."""
