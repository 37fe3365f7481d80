"""One subpackage a paper, and what their chapters share."""
