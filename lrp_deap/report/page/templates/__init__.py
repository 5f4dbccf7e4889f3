"""The pages' templates, styles and script."""
