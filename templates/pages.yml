# Publishes a blog and its feed on GitHub Pages. Save it as .github/workflows/pages.yml, then:
#   1. Replace OWNER with the account that holds your copy of atomgen, and pin a commit of it.
#   2. Set `live-feed`, and the `path` of the folder to publish.
#   3. In the repository's settings, under Pages, choose "GitHub Actions" as the source.
name: Pages

on:
  push:
    branches: [main]
  schedule:
    - cron: "17 5 * * *" # releases the posts whose date has come
  workflow_dispatch:

permissions:
  contents: write
  pages: write
  id-token: write

concurrency:
  group: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.ref }} # the newest commit, which may be the lock of the run before
          fetch-depth: 0 # for `updated = "git"`

      - uses: OWNER/atomgen@main
        with:
          live-feed: https://example.org/feed.atom

      # Before publishing, so that no id goes out that the repository does not hold.
      - name: Commit the lock
        run: |
          git add atomgen.lock
          if ! git diff --cached --quiet; then
            git -c user.name='github-actions[bot]' \
              -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
              commit --message 'Keep the ids of the feed'
            git push
          fi

      # Run the site's generator here. It copies the feed along with the other static files.

      - uses: actions/upload-pages-artifact@v5
        with:
          path: public

      - id: deploy
        uses: actions/deploy-pages@v5
