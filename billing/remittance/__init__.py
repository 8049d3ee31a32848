"""Recording the payments in a remittance spreadsheet."""
