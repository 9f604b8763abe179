"""What an auditor does with stored results: explain, freeze, verify and compare them."""
