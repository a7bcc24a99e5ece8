"""What every other wing shares: settings, errors, our own file formats, and ways to run."""
