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
  guard:
    description: Download the feed that subscribers have, and fail if the new one would repeat its posts
    default: "false"
  live-site:
    description: The address of the published site, for the guard, in place of the configured one
    default: ""
  live-feed:
    description: The address of the published feed, for the guard, if it is not on the site
    default: ""
  sign-key:
    description: The PEM text of the signing key, from a secret
    default: ""

outputs:
  feed:
    description: The feed's path, from the workspace
    value: ${{ steps.run.outputs.feed }}
  url:
    description: The site's address
    value: ${{ steps.run.outputs.url }}
  subscribed-feed:
    description: The path of the feed that subscribers have, which under `replace` is the generator's
    value: ${{ steps.run.outputs.subscribed-feed }}
  subscribed-url:
    description: The address of that feed
    value: ${{ steps.run.outputs.subscribed-url }}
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
        INPUT_GUARD: ${{ inputs.guard }}
        INPUT_LIVE_SITE: ${{ inputs.live-site }}
        INPUT_LIVE_FEED: ${{ inputs.live-feed }}
        INPUT_SIGN_KEY: ${{ inputs.sign-key }}
