"""The HTML pages of a result and of a study: their data, their words and their templates."""
