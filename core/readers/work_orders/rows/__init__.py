"""Every row of the chosen columns, as work orders, with an account of those left out."""
