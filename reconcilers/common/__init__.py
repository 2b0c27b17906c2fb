"""What both packages need: rule tables, errors, files, temporary databases, encodings and spreadsheets."""
