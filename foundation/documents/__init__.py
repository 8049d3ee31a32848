"""What the product hands out: PDFs, spreadsheets and charts."""
