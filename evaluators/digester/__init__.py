"""An anaerobic digester of dairy manure, after Haddad (2014)."""
