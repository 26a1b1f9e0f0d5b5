- id: atomgen
  name: atomgen
  description: Build the Atom feed from what is staged, and name the files to add
  entry: atomgen hook run --no-stage
  language: rust
  pass_filenames: false
  always_run: true
  stages: [pre-commit, manual]

- id: atomgen-check
  name: atomgen (check)
  description: Fail if the staged Atom feed is stale, and write nothing
  entry: atomgen hook run --check
  language: rust
  pass_filenames: false
  always_run: true
  stages: [pre-commit, manual]

- id: atomgen-system
  name: atomgen
  description: Like `atomgen`, with the binary that is on the PATH
  entry: atomgen hook run --no-stage
  language: system
  pass_filenames: false
  always_run: true
  stages: [pre-commit, manual]
