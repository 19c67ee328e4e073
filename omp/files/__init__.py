"""Reading and writing files safely, and the bundled data. Each format lives with what it stores."""
