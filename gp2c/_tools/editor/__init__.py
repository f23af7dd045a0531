"""What editors use, private: the language server, and the lexer for Pygments."""
