"""What is written: $0, $1, $2, $4, 024 and 758."""
