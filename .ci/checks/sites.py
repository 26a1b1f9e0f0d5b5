"""A small blog for each real generator, with that generator's usual feeds."""

import os
import random
import shutil
from dataclasses import dataclass

PAGE = (
    '<!doctype html><html lang="en"><title>TITLE | Log</title><main><h1>TITLE</h1><div class="text">BODY</div></main>'
)


def prose(seed):
    pick = random.Random(seed)
    return " ".join("".join(pick.choices("bdfgklmnprstaeiou", k=6)) for _ in range(90))


def page(title, body):
    return PAGE.replace("TITLE", title).replace("BODY", body)


@dataclass
class Generator:
    command: str
    built: str
    post: str
    # The first is the main feed. Each of them holds every post.
    feeds: list
    # ADDRESS stands for the site's address, without a final slash.
    files: dict
    front_matter: str = "---\ntitle: {title}\ndate: {day} 10:00:00\ntags: [sea]\n---\n"

    def set_up(self, blog, url):
        for name, text in self.files.items():
            blog.put(name, text.replace("ADDRESS", url))
        if "package.json" in self.files and not (blog.root / "node_modules").exists():
            (blog.root / "node_modules").symlink_to(os.environ["NODE_MODULES"])
        # Docusaurus keeps its cache in node_modules, which these sites share.
        blog.env |= {"ASTRO_TELEMETRY_DISABLED": "1", "DOCUSAURUS_NO_PERSISTENT_CACHE": "true"}

    def path(self, name, day):
        return self.post.format(name=name, day=f"2024-03-0{day}")

    def write(self, blog, name, day):
        """The generators' summaries end before the last paragraph."""
        front = self.front_matter.format(title=name.title(), day=f"2024-03-0{day}")
        more = "<!--truncate-->" if "docusaurus" in self.command else "<!--more-->"
        blog.put(self.path(name, day), f"{front}\n{prose(day)}\n\n{more}\n\n{prose(name)} [Home](/).\n")

    def generate(self, blog):
        for leftover in (self.built, ".astro", ".cache"):
            shutil.rmtree(blog.root / leftover, ignore_errors=True)
        (blog.root / "db.json").unlink(missing_ok=True)
        blog.run(*self.command.split())


HUGO = Generator(
    "hugo",
    "public",
    "content/posts/{name}.md",
    ["index.xml", "posts/index.xml", "tags/sea/index.xml"],
    {
        "hugo.toml": "baseURL = 'ADDRESS/'\ntitle = 'Log'\nparams.author.name = 'A'",
        "layouts/single.html": page("{{ .Title }}", "{{ .Content }}"),
    },
)
JEKYLL = Generator(
    "jekyll build",
    "_site",
    "_posts/{day}-{name}.md",
    ["feed.xml", "feed/by_tag/sea.xml"],
    {
        "_config.yml": "url: ADDRESS\ntitle: Log\nauthor: A\nplugins: [jekyll-feed]\nfeed: {tags: true}\n"
        "exclude: [atomgen.toml, atomgen.lock]\ndefaults: [{scope: {path: '', type: posts}, values: {layout: post}}]",
        "_layouts/post.html": page("{{ page.title }}", "{{ content }}"),
    },
)
PELICAN = Generator(
    "pelican content",
    "output",
    "content/{name}.md",
    ["feeds/all.atom.xml", "feeds/all.rss.xml", "feeds/misc.atom.xml", "feeds/a.rss.xml"],
    {
        "pelicanconf.py": "SITEURL = 'ADDRESS'\nSITENAME = 'Log'\nAUTHOR = 'A'\nTIMEZONE = 'UTC'\n"
        "SLUGIFY_SOURCE = 'basename'\nFEED_ALL_RSS = 'feeds/all.rss.xml'"
    },
    "Title: {title}\nDate: {day} 10:00\nTags: sea\n",
)
HEXO = Generator(
    "node_modules/.bin/hexo generate",
    "public",
    "source/_posts/{name}.md",
    ["atom.xml", "rss2.xml"],
    {
        "package.json": '{"hexo": {"version": "8.0.0"}, '
        '"dependencies": {"hexo-renderer-marked": "*", "hexo-generator-feed": "*"}}',
        "_config.yml": "url: ADDRESS\ntitle: Log\nauthor: A\ntheme: t\ntimezone: UTC\nupdated_option: date\n"
        "feed: {type: [atom, rss2], path: [atom.xml, rss2.xml], content: false}",
        "themes/t/layout/post.njk": page("{{ page.title }}", "{{ page.content | safe }}"),
    },
)
DOCUSAURUS = Generator(
    "node_modules/.bin/docusaurus build --no-minify",
    "build",
    "blog/{day}-{name}.md",
    ["blog/rss.xml", "blog/atom.xml", "blog/feed.json"],
    {
        "package.json": "{}",
        "docusaurus.config.js": "export default { title: 'Log', url: 'ADDRESS', baseUrl: '/', onBrokenLinks: 'ignore', "
        "presets: [['classic', { docs: false, blog: { feedOptions: { type: 'all', xslt: true } } }]] };",
    },
)
ASTRO = Generator(
    "node_modules/.bin/astro build",
    "dist",
    "src/content/blog/{name}.md",
    ["rss.xml"],
    {
        "package.json": '{"type": "module"}',
        "astro.config.mjs": "export default { site: 'ADDRESS', cacheDir: '.cache' };",
        "src/content.config.js": """import { defineCollection } from 'astro:content';
import { glob } from 'astro/loaders';
export const collections = { blog: defineCollection({ loader: glob({ pattern: '*.md', base: 'src/content/blog' }) }) };
""",
        "src/pages/blog/[id].astro": """---
import { getCollection, render } from 'astro:content';
export async function getStaticPaths() {
  return (await getCollection('blog')).map((post) => ({ params: { id: post.id }, props: { post } }));
}
const { post } = Astro.props;
const { Content } = await render(post);
---
"""
        + page("{post.data.title}", "<Content />"),
        "src/pages/rss.xml.js": """import rss from '@astrojs/rss';
import { getCollection } from 'astro:content';
export async function GET({ site }) {
  const item = ({ id, data }) => ({ title: data.title, pubDate: data.date, description: 'More.', link: `/blog/${id}/` });
  return rss({ title: 'Log', description: 'A log', site, items: (await getCollection('blog')).map(item) });
}
""",
    },
)
GENERATORS = {
    "hugo": HUGO,
    "jekyll": JEKYLL,
    "pelican": PELICAN,
    "hexo": HEXO,
    "docusaurus": DOCUSAURUS,
    "astro": ASTRO,
}
