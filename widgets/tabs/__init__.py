"""A folder for each tab, whose ``tab`` module holds the view."""
