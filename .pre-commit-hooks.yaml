# The first two are compiled by maturin, as pyproject.toml says: with `--locked`, and able to sign.
# `language: rust` can do neither. Before version 3.2, pre-commit knows no stage named pre-commit.
- id: atomgen
  name: atomgen
  description: Build the Atom feed from what is staged, and name the files to add
  entry: atomgen hook run --no-stage
  language: python
  pass_filenames: false
  always_run: true
  stages: [pre-commit, manual]
  minimum_pre_commit_version: 3.2.0

- id: atomgen-check
  name: atomgen (check)
  description: Fail if the staged Atom feed is stale, and write nothing
  entry: atomgen hook run --check
  language: python
  pass_filenames: false
  always_run: true
  stages: [pre-commit, manual]
  minimum_pre_commit_version: 3.2.0

- id: atomgen-system
  name: atomgen
  description: Like `atomgen`, with the binary that is on the PATH, such as the wheel's
  entry: atomgen hook run --no-stage
  language: system
  pass_filenames: false
  always_run: true
  stages: [pre-commit, manual]
  minimum_pre_commit_version: 3.2.0
