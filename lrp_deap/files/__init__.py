"""Readers, writers and the scenario generator."""
