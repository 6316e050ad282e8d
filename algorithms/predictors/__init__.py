"""The built-in predictors, a file for each. A predictor guesses the center of each demand."""
