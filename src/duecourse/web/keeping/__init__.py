"""The plans that the server keeps on disk, for the page that knows the secret."""
