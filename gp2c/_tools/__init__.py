"""The tools around the compiler. No stage of the compiler depends on any of them."""
