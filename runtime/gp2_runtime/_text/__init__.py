"""Reading and writing host syntax."""
