"""Many networks, budgets and seeds as one resumable piece of work."""
