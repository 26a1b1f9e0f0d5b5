"""Every link is the page's real address: the same posts go through atomgen and through the generator."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

import pytest

NAMES = ["plain", "Mixed Case", "C++ & you!", "déjà_vu", "日本語", "v1.2--final", "it's (odd)", "a - b"]
DATES = ["2024-03-01", "2024-12-31T23:30:00-08:00", "2024-01-01 00:30:00", "'2024-01-01 00:30:00'", "2024-06-30 23:30"]


def assert_links_are_the_pages(blog, built, count, prefix="https://blog.example/"):
    """Each post's text is `marker-N-`, and so must the page be that its entry links to."""
    blog.run("atomgen", "build", "--output", "public")
    entries = blog.entries()
    assert len(entries) == count
    for entry in entries:
        marker = re.search(r"marker-\d+-", "".join(entry.itertext())).group()
        path = blog.root / built / unquote(entry.find("{*}link").get("href").removeprefix(prefix))
        pages = [page for page in (path / "index.html", path, Path(f"{path}.html")) if page.is_file()]
        real = [str(page) for page in (blog.root / built).rglob("*.html") if marker in page.read_text()]
        assert pages and marker in pages[0].read_text(), f"{path} is none of {real}"


def write_posts(blog, posts):
    for number, (path, front) in enumerate(posts):
        blog.put(path, f"---\n{front}\n---\nmarker-{number}-\n")
    return len(posts)


@pytest.mark.parametrize(
    "permalink",
    [
        "date",
        "pretty",
        "ordinal",
        "weekdate",
        "none",
        "/:short_year/:i_month/:i_day/:hour/:slugified_categories/:slug",
        "/:long_month/:year_:y_day/:name/",
        "/:collection/:path/",
    ],
)
def test_jekyll(blog, permalink):
    defaults = (
        "defaults: [{scope: {path: _posts/deep}, values: {categories: [Set], permalink: '/d/:categories/:title/'}}]"
    )
    basics = "url: https://blog.example\nbaseurl: /b\ntitle: T\nauthor: A\ntimezone: America/Los_Angeles"
    blog.put("_config.yml", f"{basics}\npermalink: {permalink}\n{defaults}").put("atomgen.toml", "feed.limit = 0")
    posts = [(f"_posts/2024-2-3-{name}.md", "title: T") for name in NAMES]
    posts += [(f"_posts/2020-01-01-d{number}.md", f"title: T\ndate: {date}") for number, date in enumerate(DATES)]
    posts += [
        ("Top/Sub/_posts/2024-01-01-folders.markdown", "title: T\ncategories: One two"),
        ("_posts/2024-01-01-single.md", "title: T\ncategory: Two Words"),
        ("_posts/2024-01-01-both.md", "title: T\ncategory: a\ncategories: [B c, a]"),
        ("_posts/2024-01-01-slug.md", "title: T\nslug: Own Slug?"),
        ("_posts/2024-01-01-own.md", "title: T\npermalink: /own/:year/x.html"),
        ("_posts/deep/2024-01-01-defaults.md", "title: T"),
    ]
    count = write_posts(blog, posts)
    blog.put("_posts/2024-01-01-hidden.md", "---\npublished: false\n---\n").run("jekyll", "build")
    assert_links_are_the_pages(blog, "_site", count, "https://blog.example/b/")


@pytest.mark.parametrize(
    "settings",
    [
        "",
        "uglyURLs = true",
        "disablePathToLower = true\nremovePathAccents = true",
        "defaultContentLanguageInSubdir = true\npermalinks.posts = '/:year/:month/:day/:slug/'",
        "permalinks.page.posts = '/:06/:monthname/:yearday/:sections/:title'",
        "permalinks.posts = '/:section/:weekdayname/:contentbasename/'\nuglyURLs.posts = true",
        "permalinks.posts = '/:sections[last]/:slugorcontentbasename/'\nfrontmatter.date = [':filename', ':default']",
        "permalinks = [{pattern = '/p/:slugorcontentbasename/', target = {kind = 'page', path = '/posts/**'}}]",
    ],
)
def test_hugo(blog, settings):
    basics = "baseURL = 'https://blog.example/b/'\ntitle = 'T'\ntimeZone = 'Asia/Tokyo'\npublishDir = 'built'"
    blog.put("hugo.toml", f"{basics}\n{settings}\nlanguages.en.weight = 1\nlanguages.pt-BR.weight = 2")
    blog.put("atomgen.toml", "author = 'A'\nfeed.limit = 0").put("layouts/page.html", "{{ .Content }}")
    blog.put("content/posts/Section/_index.md", "---\ntitle: S\n---\n")
    dated = "date: 2024-03-01\ntitle: "
    posts = [(f"content/posts/{name}.md", f'{dated}"{name}: a/b"') for name in NAMES]
    posts += [(f"content/posts/d{n}.md", f"title: d{n}\ndate: {date}") for n, date in enumerate(DATES[:4])]
    posts += [
        ("content/posts/2024-05-06-named.md", "title: named\ndate: 2024-05-06"),
        ("content/posts/Bundle One/index.md", f"{dated}bundle"),
        ("content/posts/Bundle One/index.pt-br.md", f"{dated}pacote"),
        ("content/posts/Section/folder/deep.md", f"{dated}deep"),
        ("content/posts/slug.md", f"{dated}slug\nslug: Own Slug"),
        ("content/posts/published.md", f"{dated}published\npublishDate: 2024-07-08"),
        ("content/posts/url.md", f"{dated}url\nurl: /Own/Place"),
        ("content/posts/url.pt-br.md", f"{dated}url\nurl: sem/barra.html"),
        ("content/posts/root.pt-br.md", f"{dated}root\nurl: /raiz/"),
        ("content/top.md", f"{dated}top"),
    ]
    count = write_posts(blog, posts)
    blog.put("content/posts/Bundle One/part.md", f"---\n{dated}part\n---\n").run("hugo")
    assert_links_are_the_pages(blog, "built", count, "https://blog.example/b/")


@pytest.mark.parametrize(
    "settings",
    [
        "",
        "new_post_name: :year-:month-:day-:title.md\npermalink: :category/:i_month/:name.html",
        "permalink: :year/:post_title/:hash/",
    ],
)
def test_hexo(blog, settings):
    (blog.root / "node_modules").symlink_to(os.environ["NODE_MODULES"])
    blog.put("package.json", '{"hexo": {"version": "8.0.0"}, "dependencies": {"hexo-renderer-marked": "*"}}')
    blog.put("_config.yml", f"url: https://blog.example\ntitle: T\nauthor: A\ntheme: t\npublic_dir: built\n{settings}")
    blog.put("themes/t/layout/post.njk", "{{ page.content }}").put("atomgen.toml", "feed.limit = 0")
    dated = "date: 2024-03-01 10:00:00\ntitle: "
    posts = [(f"source/_posts/{name}.md", f'{dated}"{name}"') for name in NAMES]
    posts += [
        ("source/_posts/2024-05-06-Dated Name.md", "title: dated\ndate: 2024-05-06\ncategories: [Tech, Web Dev]"),
        ("source/_posts/folder/deep.md", f"{dated}deep\nslug: ignored\ncategory: One"),
        ("source/_posts/own.md", f"{dated}own\npermalink: own/place/"),
    ]
    count = write_posts(blog, posts)
    blog.run("node_modules/.bin/hexo", "generate")
    assert_links_are_the_pages(blog, "built", count)


def test_pelican_and_the_settings_that_atomgen_prints_for_it(blog):
    titles = [*NAMES, "Привет, мир", "A - B – C", "Rust 1.0 🎉", "<em>Tips</em> < b > d <3"]
    for number, title in enumerate(titles):
        blog.put(f"content/{number}.md", f"Title: {title}\nDate: 2024-03-01\n\nmarker-{number}-")
    blog.put("content/fr.md", "Title: T\nDate: 2024-03-01\nSlug: plain\nLang: fr\n\nmarker-99-")
    blog.put("pelicanconf.py", "").put("atomgen.toml", "url = 'https://blog.example'\ntitle = 'T'\nauthor = 'A'")
    setting = re.search(r"STATIC_PATHS = .*", blog.run("atomgen", "build")).group()
    blog.put("pelicanconf.py", f"TIMEZONE = 'UTC'\n{setting}").run("pelican", "content", "-s", "pelicanconf.py")
    assert blog.read("output/feed.atom") == blog.read("content/feed.atom")
    assert (blog.root / "output/entries/2024/plain.atom").exists()
    assert_links_are_the_pages(blog, "output", len(titles) + 1)


@pytest.mark.parametrize(
    "settings",
    [
        "ARTICLE_URL = '{category}/{date:%Y/%-m}/{author}/{slug}/'\nARTICLE_SAVE_AS = ARTICLE_URL + 'index.html'",
        "SLUGIFY_SOURCE = 'basename'\nSLUGIFY_USE_UNICODE = SLUGIFY_PRESERVE_CASE = True",
        r"FILENAME_METADATA = r'(?P<date>\d{4}-\d{2}-\d{2})_(?P<slug>.*)'",
    ],
)
def test_pelicans_own_settings(blog, settings):
    for number, name in enumerate(NAMES):
        path = f"text/Hot Drinks/{name}.md" if number % 2 else f"text/2024-03-01_{name}.md"
        blog.put(path, f"Title: {name}\nDate: 2024-03-01 00:30\n\nmarker-{number}-")
    basics = "SITEURL = 'https://blog.example'\nSITENAME = 'T'\nAUTHOR = 'Ann A'\nTIMEZONE = 'Asia/Tokyo'"
    config = f"{basics}\nPATH = 'text'\nSTATIC_PATHS = ['extra']\n{settings}"
    blog.put("pelicanconf.py", config).put("text/extra/kept.txt", "").put("atomgen.toml", "feed.limit = 0")
    setting = re.search(r"STATIC_PATHS = .*", blog.run("atomgen", "build")).group()
    blog.put("pelicanconf.py", f"{config}\n{setting}").run("pelican", "--fatal", "errors")
    assert blog.read("output/feed.atom") == blog.read("text/feed.atom")
    assert (blog.root / "output/extra/kept.txt").exists()
    assert_links_are_the_pages(blog, "output", len(NAMES))


def test_eleventy_and_the_setting_that_atomgen_prints_for_it(blog):
    blog.put("posts/own/own.json", '{"permalink": "/{{ page.date | date: \'%Y\' }}/{{ title | slugify }}/"}')
    dated = "date: 2024-03-01\ntitle: "
    posts = [(f"posts/{name}.md", f"{dated}T") for name in NAMES]
    posts += [(f"posts/own/{number}.md", f'{dated}"{name} {number}"') for number, name in enumerate(NAMES[:4])]
    posts += [
        ("posts/2024-05-06-dated.md", "title: T"),
        ("posts/tea/2024-05-08-index.md", "title: T\npermalink: '/s/{{ page.fileSlug }}/'"),
        ("posts/twin/twin.md", f"{dated}T"),
        ("posts/2024-05-07-slug.md", "title: T\npermalink: '/s/{{ page.fileSlug }}/index.html'"),
    ]
    count = write_posts(blog, posts)
    blog.put("eleventy.config.js", "").put("atomgen.toml", "url = 'https://blog.example'\ntitle = 'T'\nauthor = 'A'")
    setting = re.search(r"eleventyConfig\..*", blog.run("atomgen", "build")).group()
    blog.put("eleventy.config.js", f"module.exports = (eleventyConfig) => {{ {setting} }};")
    blog.run(Path(os.environ["NODE_MODULES"], ".bin/eleventy"))
    assert blog.read("_site/feed.atom") == blog.read("public/feed.atom")
    assert_links_are_the_pages(blog, "_site", count)
