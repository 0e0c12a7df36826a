"""Problems, schedules, results and the plain evaluator."""
