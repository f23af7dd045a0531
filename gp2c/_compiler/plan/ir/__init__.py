"""The intermediate representation (IR): a program as typed functions of structured statements."""
