"""The version, stated once for the package, the add-ins and the templates."""

VERSION = "0.2.0"
