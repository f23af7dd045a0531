# docs/how-to/writing.md shows how to use these.
- id: gp2c-fmt
  name: gp2c fmt
  description: Lay out GP 2 programs, in place.
  entry: gp2c fmt
  language: python
  files: (?i)\.(gp2|rule)$

- id: gp2c-check
  name: gp2c check
  description: Validate GP 2 programs, rules and host graphs.
  entry: gp2c check
  language: python
  files: (?i)\.(gp2|rule|host)$

- id: gp2c-compile-check
  name: gp2c compile --check
  description: Fail if a generated module is stale. Give PROGRAM, -o and FILE in `args`.
  entry: gp2c compile --check
  language: python
  pass_filenames: false
  always_run: true  # Another release of gp2c also makes the module stale.
