"""Published figures beside reproduced ones."""
