"""What every app's pages, API views and commands share. It imports no app."""
