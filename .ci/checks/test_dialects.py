"""Each body reads as on the site: the same Markdown goes through atomgen and through the generator."""

import os
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
from test_built import run_node

EVERYWHERE = [
    '"Yes," she said -- it\'s \'so\' --- well... `"a" --b`',
    "**你好。**世界，读**《书》**吧",
    "Fine :tea: `:tea:` 10:30:45\n:smile: again",
    "one\ntwo",
    "<div>\n    <p>one</p>\n\n    <p>two</p>\n</div>",
    "<div>\n\n*inside*\n\n</div>\n\n*after*",
    "<div>a</div>\n*right after*",
    "<br>\n*below a tag*",
    "a <b>bold *and* raw</b> word",
    "###Tight\n\ntext",
    "## 1. Café & Tea\n\n## a\n\n## a\n\n## Use `x_y` (now)",
    "~near~",
    "Term\n: Meaning",
    "text\n\n    *indented*",
]
# atomgen knows these on every site, though the older engines do not.
GITHUB = ["~~gone~~", '\\"straight\\"']
ATTRIBUTES = [
    '*a*{: dir="rtl"}',
    '*mot*{: lang="fr"} and [a](https://o.example/){: .b}',
    '<div markdown="1">\n*a*\n\n<div>\n*b*\n</div>\n</div>',
    '<p markdown="1">*a*</p>',
    "*[HTML]: Hypertext\n\nplain",
]
KRAMDOWN = [
    *ATTRIBUTES,
    'سلام\n{: dir="rtl"}',
    "| a | b |\n| c | d |",
    "<details>\n<summary>*a*</summary>\n*b*\n</details>",
    "* x\n{:toc}\n\n## One\n\n### Two\n\n## Three",
    "{: #own}\n> quote",
    "a {::comment}hidden{:/comment} b",
]
SHOWN = {"b", "blockquote", "br", "dd", "del", "dt", "em", "li", "pre", "strong", "td", "th"}
SHOWN |= {f"h{level}" for level in range(1, 7)}


class Outline(HTMLParser):
    """The words of some HTML, with the elements and attributes that change what a reader sees."""

    def __init__(self, html, with_ids):
        super().__init__()
        self.kept = {"dir", "lang", "id"} if with_ids else {"dir", "lang"}
        self.text = ""
        self.feed(html)
        self.close()

    def handle_starttag(self, tag, attrs):
        tag = "del" if tag == "s" else tag
        # kramdown gives the parts of a table of contents ids that only its styles use.
        attrs = [(name, value) for name, value in attrs if not (value or "").startswith("markdown-toc")]
        kept = [f"{name}={value}" for name, value in attrs if name in self.kept]
        if tag in SHOWN or kept:
            self.text += f" <{' '.join([tag, *kept])}> "

    def handle_data(self, data):
        self.text += data


def outline(html, with_ids):
    return " ".join(Outline(html, with_ids).text.split())


def write_posts(blog, pattern, bodies, head="---\ntitle: {}\ndate: 2024-03-01\n---\n"):
    for number, body in enumerate(bodies):
        blog.put(pattern.format(f"p{number}"), f"{head.format(f'p{number}')}\n{body}\n")


def assert_bodies_are_the_pages(blog, built, bodies, with_ids=True):
    """Each page holds `[TITLE[BODY]]`."""
    blog.put("atomgen.toml", "url = 'https://blog.example'\ntitle = 'T'\nauthor = 'A'\nfeed.limit = 0")
    blog.run("atomgen", "build", "--output", "public")
    entries = {entry.findtext("{*}title"): entry.findtext("{*}content") for entry in blog.entries()}
    pages = {}
    for page in (blog.root / built).rglob("*.html"):
        pages |= dict(re.findall(r"\[(p\d+)\[(.*)\]\]", page.read_text(), flags=re.DOTALL))
    assert len(entries) == len(pages) == len(bodies)
    pairs = [(outline(entries[title], with_ids), outline(page, with_ids)) for title, page in pages.items()]
    differences = [f"ours: {ours}\nsite: {site}" for ours, site in pairs if ours != site]
    assert not differences, "\n".join(differences)


@pytest.mark.parametrize(
    "settings",
    [
        "",
        "kramdown: {input: kramdown}",
        "kramdown: {hard_wrap: true, smart_quotes: 'sbquo,lsquo,bdquo,ldquo'}",
    ],
)
def test_jekyll(blog, settings):
    assert_jekyll_agrees(blog, settings, EVERYWHERE + KRAMDOWN)


def test_jekyll_with_markdown_in_all_html(blog):
    bodies = ["<div>\n*a*\n<table><tr><th>*b*</th></tr></table>\n</div>", "<p>*a*</p>\n<pre>*b*</pre>", *GITHUB]
    assert_jekyll_agrees(blog, "kramdown: {parse_block_html: true}", bodies)


def assert_jekyll_agrees(blog, settings, bodies):
    blog.put("_config.yml", f"defaults: [{{scope: {{path: ''}}, values: {{layout: post}}}}]\n{settings}")
    blog.put("_layouts/post.html", "[{{ page.title }}[{{ content }}]]")
    write_posts(blog, "_posts/2024-03-01-{}.md", bodies)
    blog.run("jekyll", "build")
    assert_bodies_are_the_pages(blog, "_site", bodies)


@pytest.mark.parametrize(
    "settings",
    [
        "",
        "enableEmoji = true\n[markup.goldmark]\nrenderer = {unsafe = true, hardWraps = true}",
        "[markup.goldmark]\nextensions.typographer.disable = true\nparser.autoIDType = 'github-ascii'",
        "[markup.goldmark.extensions]\ndefinitionList = false\ntypographer.leftDoubleQuote = '&laquo;'",
    ],
)
def test_hugo(blog, settings):
    blog.put("hugo.toml", f"baseURL = 'https://blog.example/'\npublishDir = 'built'\n{settings}")
    blog.put("layouts/page.html", "[{{ .Title }}[{{ .Content }}]]")
    write_posts(blog, "content/posts/{}.md", EVERYWHERE + GITHUB)
    blog.run("hugo")
    assert_bodies_are_the_pages(blog, "built", EVERYWHERE + GITHUB)


@pytest.mark.parametrize("settings", ["", "marked: {breaks: false, smartypants: false, modifyAnchors: 1}"])
def test_hexo(blog, settings):
    (blog.root / "node_modules").symlink_to(os.environ["NODE_MODULES"])
    blog.put("package.json", '{"hexo": {"version": "8.0.0"}, "dependencies": {"hexo-renderer-marked": "*"}}')
    blog.put("_config.yml", f"url: https://blog.example\ntimezone: UTC\ntheme: t\npublic_dir: built\n{settings}")
    blog.put("themes/t/layout/post.njk", "[{{ page.title }}[{{ page.content }}]]")
    write_posts(blog, "source/_posts/{}.md", EVERYWHERE + GITHUB)
    blog.run("node_modules/.bin/hexo", "generate")
    assert_bodies_are_the_pages(blog, "built", EVERYWHERE + GITHUB)


@pytest.mark.parametrize("extensions", [["extra", "toc"], ["extra", "toc", "smarty", "nl2br"]])
def test_pelican(blog, extensions):
    bodies = [*EVERYWHERE, *ATTRIBUTES, "[TOC]\n\n## One\n\n### Two"]
    markdown = {"extension_configs": {f"markdown.extensions.{name}": {} for name in extensions}}
    blog.put("pelicanconf.py", f"TIMEZONE = 'UTC'\nTHEME = 'theme'\nMARKDOWN = {markdown}")
    blog.put("theme/templates/article.html", "[{{ article.title }}[{{ article.content }}]]")
    write_posts(blog, "content/{}.md", bodies, "Title: {}\nDate: 2024-03-01\n")
    blog.run("pelican", "content", "-s", "pelicanconf.py")
    assert_bodies_are_the_pages(blog, "output", bodies)


@pytest.mark.parametrize("options", ["", "breaks: true, typographer: true"])
def test_eleventy(blog, options):
    amend = f"config.amendLibrary('md', (library) => library.set({{ {options} }}))"
    blog.put("eleventy.config.js", f"module.exports = (config) => {{ {amend} }};")
    blog.put("posts/posts.json", '{"layout": "post.liquid"}')
    blog.put("_includes/post.liquid", "[{{ title }}[{{ content }}]]")
    write_posts(blog, "posts/{}.md", EVERYWHERE + GITHUB)
    blog.run(Path(os.environ["NODE_MODULES"], ".bin/eleventy"))
    assert_bodies_are_the_pages(blog, "_site", EVERYWHERE + GITHUB, with_ids=False)


def test_astro(blog):
    # Astro curls even a quote that is escaped, and atomgen does not.
    bodies = [*EVERYWHERE, "~~gone~~"]
    blog.put("package.json", '{"type": "module"}')
    blog.put("astro.config.mjs", "export default { site: 'https://blog.example', cacheDir: '.cache' };")
    blog.put("src/layouts/Post.astro", "<main>[{Astro.props.frontmatter.title}[<slot />]]</main>")
    head = "---\ntitle: {}\ndate: 2024-03-01\nlayout: ../../layouts/Post.astro\n---\n"
    write_posts(blog, "src/pages/posts/{}.md", bodies, head)
    run_node(blog, "astro", "build")
    assert_bodies_are_the_pages(blog, "dist", bodies)


def test_docusaurus(blog):
    bodies = [body.replace("<br>", "<br />") for body in EVERYWHERE + GITHUB]
    blog.put("package.json", "{}")
    blog.put(
        "src/Post.js",
        "export default ({content: Body}) => <main>{`[${Body.metadata.title}[`}<Body />]]</main>;",
    )
    blog.put(
        "docusaurus.config.js",
        """export default { title: 'Log', url: 'https://blog.example', baseUrl: '/', onBrokenLinks: 'ignore',
          presets: [['classic', { docs: false, blog: { blogPostComponent: '@site/src/Post.js' } }]] };""",
    )
    write_posts(blog, "blog/{}.md", bodies)
    run_node(blog, "docusaurus", "build", "--no-minify")
    assert_bodies_are_the_pages(blog, "build", bodies)
