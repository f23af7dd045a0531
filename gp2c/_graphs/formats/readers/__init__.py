"""A reader for each format. Each hands the items that it finds to an importer."""
