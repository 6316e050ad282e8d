"""The functions and classes that `import predofl` offers, and the code behind the commands."""
