"""Work out which contender wins, by how much, and how surely.

A contender is a variant of an algorithm, with a variant of a predictor if it uses one. A `Ranking`
scores the contenders in every scenario. A `Leaderboard` holds their scores in a group of scenarios.
It is laid out as one or more `Table`s, which are then written as text, Markdown, LaTeX or HTML.
"""
