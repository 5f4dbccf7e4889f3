"""The figures that matplotlib draws, and the map projection that they share with the page."""
