"""Min and max levels for a storeroom's items, from a record of issues or a known demand."""
