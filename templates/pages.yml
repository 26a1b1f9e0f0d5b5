# Builds the site and its feed, and publishes both on GitHub Pages.
# `atomgen init --workflow` writes this file for a site.
#
# - In the repository's settings, under Pages, choose "GitHub Actions" as the source.
# - A run that gives a post its id commits atomgen.lock, so pull before you push again. A protected
#   branch refuses that commit. With `atomgen hook install`, your own commits carry the lock.
# - GitHub turns off a scheduled workflow after 60 days without activity in a public repository.
#   Turn it on again under Actions, or remove `schedule` if you never date a post ahead.
name: Pages

on:
  push:
    branches: ["main"]
  schedule:
    - cron: "17 5 * * *" # releases the posts whose date has come
  workflow_dispatch:

permissions:
  contents: write
  pages: write
  id-token: write

concurrency:
  group: pages

env:
  # The site's folder, and the folder that is built and published.
  SITE: "."
  BUILT: "public"

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    defaults:
      run:
        working-directory: ${{ env.SITE }}
    steps:
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.ref }} # the newest commit, which may be the lock of the run before
          fetch-depth: 0 # for dates that come from git
          submodules: recursive
          lfs: true

      - id: pages
        uses: actions/configure-pages@v6

      - run: exit 1 # FILL IN: the command that builds the site into "$BUILT"

      - uses: OWNER/atomgen@main # REPLACE OWNER with the account that holds your copy of atomgen
        with:
          folder: ${{ env.SITE }}
          built: ${{ env.BUILT }}
          output: ${{ env.BUILT }}
          live-site: ${{ steps.pages.outputs.base_url }}

      # The next run gives the same ids without the lock, unless a post has moved. `live-site`
      # stops that run, so a push that is refused need not hold up this one.
      - name: Commit the lock
        run: |
          git add atomgen.lock
          if ! git diff --cached --quiet; then
            git -c user.name='github-actions[bot]' \
              -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
              commit --no-verify --message 'Keep the ids of the feed'
            git push --no-verify ||
              echo "::warning::atomgen.lock was not pushed; run 'atomgen hook install' and commit"
          fi

      - uses: actions/upload-pages-artifact@v5
        with:
          path: ${{ env.SITE }}/${{ env.BUILT }}
          include-hidden-files: true # such as .well-known

      - id: deploy
        uses: actions/deploy-pages@v5
