"""Write the figures and the HTML report to files."""
