"""Reading and writing text files and folders, whatever their encoding or compression."""
