"""Tables and numbers as people save and type them, in and out. No Django here."""
