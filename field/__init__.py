"""The wayside: field stations. It meets the office only through the line."""
