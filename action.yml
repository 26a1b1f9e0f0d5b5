name: atomgen
description: Build the Atom feed of a Markdown blog, and stop before subscribers get old posts again
branding:
  icon: rss
  color: orange

inputs:
  folder:
    description: The site's folder, from the workspace
    default: .
  built:
    description: The folder that the generator has built into, from the site's. Links and bodies then come from its pages
    default: ""
  output:
    description: The folder to write to, from the site's folder, in place of the configured one
    default: ""
  url:
    description: An address for links in place of the configured one. This makes a preview
    default: ""
  check:
    description: Write nothing, and fail if the committed feed is stale
    default: "false"
  strict:
    description: Treat warnings as errors
    default: "false"
  live-feed:
    description: The address of the published feed. The step fails if the new feed would repeat its posts
    default: ""
  sign-key:
    description: The PEM text of the signing key, from a secret
    default: ""

outputs:
  feed:
    description: The feed's path, from the workspace
    value: ${{ steps.run.outputs.feed }}
  entries:
    description: How many entries the feed has
    value: ${{ steps.run.outputs.entries }}
  changed:
    description: Whether any file was, or would be, written or removed
    value: ${{ steps.run.outputs.changed }}

runs:
  using: composite
  steps:
    - id: download
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/.github/action/step.sh" download
    - if: steps.download.outputs.compile == 'true'
      uses: actions/cache@v5
      with:
        path: ${{ runner.temp }}/atomgen
        key: atomgen-${{ runner.os }}-${{ runner.arch }}-${{ steps.download.outputs.key }}
    - if: steps.download.outputs.compile == 'true'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/.github/action/step.sh" compile
    - id: run
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/.github/action/step.sh" run
      env:
        INPUT_FOLDER: ${{ inputs.folder }}
        INPUT_BUILT: ${{ inputs.built }}
        INPUT_OUTPUT: ${{ inputs.output }}
        INPUT_URL: ${{ inputs.url }}
        INPUT_CHECK: ${{ inputs.check }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_LIVE_FEED: ${{ inputs.live-feed }}
        INPUT_SIGN_KEY: ${{ inputs.sign-key }}
