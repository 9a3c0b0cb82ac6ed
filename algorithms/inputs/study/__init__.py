"""What only the whole study reads: its rules, districts, crews, proposals and planned buildings."""
