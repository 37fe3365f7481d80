"""The command line: executing chapters and rendering the book."""
