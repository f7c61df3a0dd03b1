"""How one written value becomes a date, a number or a code. Nothing here touches a file of records."""
