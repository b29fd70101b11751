"""Pure formulas, each citing its clause. Units are kip, inch and ksi unless stated."""
