"""Stage 1, private: text to syntax tree. textX objects do not leave this package."""
