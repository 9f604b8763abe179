"""What is open and what is accepted, and what a build did."""
