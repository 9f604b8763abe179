"""What a user gives: the forms, scenarios, comparisons and factors."""
