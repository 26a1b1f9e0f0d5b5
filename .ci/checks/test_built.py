"""`--built` on what the real generators write: each site has a component and a picture beside its post.

Needs Astro, Docusaurus, Hexo and Eleventy in NODE_MODULES, and in MKDOCS the `mkdocs` that has Material. That has an
environment of its own, since Material and Pelican want different versions of Pygments.
"""

import os
import random
import re
import struct
import zlib
from html import unescape
from pathlib import Path
from urllib.parse import unquote

URL = "https://blog.example/b/"
TITLES = {"tides": "Reading the tides", "knots": "Three knots", "stars": "Steering by stars"}
COMPONENT = "Made by a component"
CODE = "first_line = 1\nsecond_line = 2"
# For the generators that come without a theme. Its own lines share an element with the post.
LAYOUT = """<!doctype html><html lang="en"><title>TITLE | Log</title><nav><a href="/b/">Start</a></nav>
<main><h1>TITLE</h1><p>A short read</p>BODY<p>Tell your friends</p></main>"""


def prose(seed):
    pick = random.Random(seed)
    return " ".join("".join(pick.choices("bdfgklmnprstaeiou", k=6)) for _ in range(40))


def png(side=128):
    """Noise, since bundlers write a small picture into the page."""
    noise = random.Random(0)
    rows = b"".join(b"\0" + noise.randbytes(3 * side) for _ in range(side))
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0), b"IDAT" + zlib.compress(rows), b"IEND"]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def layout(title, body):
    return LAYOUT.replace("TITLE", title).replace("BODY", body)


def write_posts(blog, post, picture, component, image="![Chart](./chart.png)", start="", fence="```python"):
    """`post` and `picture` are paths, in which NAME stands for each post's name."""
    blog.put("atomgen.toml", f"url = '{URL}'\ntitle = 'Log'\nauthor = 'A'")
    for day, (name, title) in enumerate(TITLES.items(), 1):
        blocks = [prose(name), "## How it goes", image, component, f"{fence}\n{CODE}\n```", prose(title)]
        text = f"---\ntitle: {title}\ndate: 2024-03-0{day}\n---\n\n{start}" + "\n\n".join(blocks) + "\n"
        blog.put(post.replace("NAME", name), text)
        blog.put(picture.replace("NAME", name), "")
        (blog.root / picture.replace("NAME", name)).write_bytes(png())


def run_node(blog, program, *arguments):
    (blog.root / "node_modules").symlink_to(os.environ["NODE_MODULES"])
    blog.env |= {"ASTRO_TELEMETRY_DISABLED": "1", "NO_UPDATE_NOTIFIER": "1"}
    # Its cache is in node_modules, which these sites share.
    blog.env["DOCUSAURUS_NO_PERSISTENT_CACHE"] = "true"
    blog.run(f"node_modules/.bin/{program}", *arguments)


def served_file(folder, address):
    assert address.startswith(URL), address
    path = folder / unquote(address.removeprefix(URL).partition("#")[0])
    files = [file for file in (path, path / "index.html", Path(f"{path}.html")) if file.is_file()]
    assert files, f"{address} is not in the built site"
    return files[0]


def assert_feed_is_the_site(blog, built):
    """Each entry has its post's text and no other, and every link and picture is in the built folder."""
    blog.run("atomgen", "build", "--built", built, "--strict")
    entries = {entry.findtext("{*}title"): entry for entry in blog.entries(f"{built}/feed.atom")}
    assert sorted(entries) == sorted(TITLES.values())
    for name, title in TITLES.items():
        content = entries[title].findtext("{*}content")
        page = served_file(blog.root / built, entries[title].find("{*}link").get("href")).read_text()
        assert prose(name) in page and not any(prose(other) in page for other in TITLES.keys() - {name})

        text = unescape(re.sub("<[^>]*>", "", content))
        assert CODE in text
        expected = [prose(name), "How it goes", COMPONENT, CODE, prose(title)]
        assert "".join(text.split()) == "".join("".join(expected).split()), content

        assert len(re.findall('<img[^>]* src="', content)) == 1, content
        for address in re.findall(' (?:src|href)="([^"#][^"]*)"', content):
            served_file(blog.root / built, unescape(address))
    blog.run("atomgen", "build", "--built", built, "--strict", "--check")


def test_astro(blog):
    start = "import Note from '../../../components/Note.astro';\n\n"
    write_posts(blog, "src/content/log/NAME/index.mdx", "src/content/log/NAME/chart.png", "<Note />", start=start)
    blog.put("package.json", '{"type": "module"}').put("src/components/Note.astro", f"<aside>{COMPONENT}</aside>")
    blog.put(
        "astro.config.mjs",
        """import mdx from '@astrojs/mdx';
        export default { site: 'https://blog.example', base: '/b', cacheDir: '.cache', integrations: [mdx()] };""",
    )
    blog.put(
        "src/content.config.js",
        """import { defineCollection } from 'astro:content';
        import { glob } from 'astro/loaders';
        const log = defineCollection({ loader: glob({ pattern: '**/*.mdx', base: 'src/content/log' }) });
        export const collections = { log };""",
    )
    route = """---
import { getCollection, render } from 'astro:content';
export async function getStaticPaths() {
  const backwards = (post) => [...post.id].reverse().join('');
  return (await getCollection('log')).map((post) => ({ params: { id: backwards(post) }, props: { post } }));
}
const { post } = Astro.props;
const { Content } = await render(post);
---
"""
    blog.put("src/pages/read/[id].astro", route + layout("{post.data.title}", "<Content />"))
    run_node(blog, "astro", "build")
    assert_feed_is_the_site(blog, "dist")


def test_docusaurus(blog):
    start = "import Note from '@site/src/Note';\n\n"
    fence = "```python showLineNumbers"
    write_posts(blog, "blog/NAME/index.mdx", "blog/NAME/chart.png", "<Note />", start=start, fence=fence)
    blog.put("package.json", "{}").put("src/Note.js", f"export default () => <aside>{COMPONENT}</aside>;")
    blog.put("docs/setup.md", f"---\ndate: 2024-01-01\n---\n\n# Setup\n\n{prose('setup')}")
    blog.put(
        "docusaurus.config.js",
        """export default { title: 'Log', url: 'https://blog.example', baseUrl: '/b/', onBrokenLinks: 'ignore',
          presets: [['classic', { blog: { routeBasePath: 'log', feedOptions: { type: null } } }]] };""",
    )
    run_node(blog, "docusaurus", "build", "--no-minify")
    assert_feed_is_the_site(blog, "build")


def test_mkdocs_material(blog):
    component = '!!! note ""\n\n    --8<-- "note.txt"'
    write_posts(blog, "docs/blog/posts/NAME.md", "docs/blog/posts/chart.png", component)
    blog.put("note.txt", COMPONENT).put("docs/index.md", f"# Manual\n\n{prose('manual')}")
    blog.put(
        "mkdocs.yml",
        f"""site_name: Log
site_url: {URL}
theme: {{name: material, font: false, features: [content.code.copy]}}
plugins: [blog]
markdown_extensions:
  - admonition
  - pymdownx.snippets
  - pymdownx.superfences
  - pymdownx.highlight: {{linenums: true}}
  - toc: {{permalink: true}}
""",
    )
    blog.run(os.environ["MKDOCS"], "build")
    assert_feed_is_the_site(blog, "site")


def test_jekyll(blog):
    image = "![Chart]({{ '/assets/chart.png' | relative_url }})"
    write_posts(blog, "_posts/2024-03-01-NAME.md", "assets/chart.png", "{% include note.html %}", image=image)
    blog.put("_includes/note.html", f"<aside>{COMPONENT}</aside>")
    blog.put("_layouts/post.html", layout("{{ page.title }}", "{{ content }}"))
    blog.put(
        "_config.yml",
        """baseurl: /b
exclude: [atomgen.toml, atomgen.lock]
defaults: [{scope: {type: posts}, values: {layout: post}}]
kramdown: {syntax_highlighter_opts: {block: {line_numbers: true}}}
""",
    )
    blog.run("jekyll", "build")
    assert_feed_is_the_site(blog, "_site")


def test_hugo(blog):
    write_posts(blog, "content/posts/NAME/index.md", "content/posts/NAME/chart.png", "{{< note >}}")
    blog.put("hugo.toml", f"baseURL = '{URL}'\nmarkup.highlight.lineNos = true")
    blog.put("layouts/_shortcodes/note.html", f"<aside>{COMPONENT}</aside>")
    blog.put(
        "layouts/_markup/render-image.html",
        '<img data-src="{{ ((.Page.Resources.Get "chart.png").Resize "64x").RelPermalink }}">',
    )
    blog.put("layouts/page.html", layout("{{ .Title }}", "{{ .TableOfContents }}{{ .Content }}"))
    blog.put("layouts/list.html", layout("All", "{{ range site.RegularPages }}{{ .Content }}{{ end }}"))
    blog.run("hugo", "--minify")
    assert_feed_is_the_site(blog, "public")


def test_hexo(blog):
    image = "{% asset_img chart.png %}"
    write_posts(blog, "source/_posts/NAME.md", "source/_posts/NAME/chart.png", "{% note %}", image=image)
    blog.put("package.json", '{"hexo": {"version": "8.0.0"}, "dependencies": {"hexo-renderer-marked": "*"}}')
    blog.put("_config.yml", f"url: {URL}\ntheme: t\npost_asset_folder: true")
    blog.put("scripts/note.js", f"hexo.extend.tag.register('note', () => '<aside>{COMPONENT}</aside>');")
    blog.put("themes/t/layout/post.njk", layout("{{ page.title }}", "{{ page.content | safe }}"))
    run_node(blog, "hexo", "generate")
    assert_feed_is_the_site(blog, "public")


def test_pelican(blog):
    image = "![Chart]({attach}chart.png)"
    component = f'!!! note ""\n    {COMPONENT}'
    write_posts(blog, "content/NAME/post.md", "content/NAME/chart.png", component, image=image)
    blog.put(
        "pelicanconf.py",
        f"""SITEURL = '{URL[:-1]}'
TIMEZONE = 'UTC'
ARTICLE_URL = '{{slug}}/'
ARTICLE_SAVE_AS = '{{slug}}/index.html'
MARKDOWN = {{'extensions': ['extra', 'meta', 'admonition', 'codehilite']}}
""",
    )
    blog.run("pelican", "content", "-s", "pelicanconf.py")
    assert_feed_is_the_site(blog, "output")


def test_eleventy(blog):
    write_posts(blog, "posts/NAME/index.md", "posts/NAME/chart.png", "{% note %}")
    blog.put("posts/posts.json", '{"layout": "post.njk"}')
    blog.put("_includes/post.njk", layout("{{ title }}", "{{ content | safe }}"))
    blog.put(
        "eleventy.config.js",
        f"""module.exports = (config) => {{
          config.addShortcode('note', () => '<aside>{COMPONENT}</aside>');
          config.addPassthroughCopy('posts/**/*.png');
        }};""",
    )
    run_node(blog, "eleventy")
    assert_feed_is_the_site(blog, "_site")
