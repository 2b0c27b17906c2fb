"""A run's open questions: review.csv and questions.sqlite."""
