"""What is asked and what is answered: the case, its readers, and the result."""
