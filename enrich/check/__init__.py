"""The gate before an import: what is wrong with a file's links, whoever made them."""
