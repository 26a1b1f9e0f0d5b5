"""A post's includes, data and filters give what they give on the site: the same posts go through both programs."""

import os
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import urljoin

from conftest import ATOM

URL = "https://blog.example/"
FRONT = "---\ntitle: {name}\ndate: 2024-03-01\nmood: calm\nsizes: [3, 10, 2]\npermalink: /{name}/\n---\n"
TEAS = '{"sencha": {"cups": 2, "from": "Japan"}, "assam": {"cups": 10, "from": "India"}}'


class Outline(HTMLParser):
    """The tags, addresses and words of some HTML."""

    def __init__(self, html):
        super().__init__()
        self.parts = []
        self.feed(html)
        self.close()

    def handle_starttag(self, tag, attrs):
        addresses = [urljoin(URL, value) for name, value in attrs if name in ("href", "src")]
        self.parts.append((tag, *addresses, dict(attrs).get("alt")))

    def handle_endtag(self, tag):
        self.parts.append((f"/{tag}",))

    def handle_startendtag(self, tag, attrs):
        self.handle_starttag(tag, attrs)

    def handle_data(self, data):
        self.parts += data.split()


def assert_entries_are_the_pages(blog, folder, bodies, generate, built="_site"):
    for name, body in bodies.items():
        blog.put(f"{folder}/2024-03-01-{name}.md", FRONT.format(name=name) + body + "\n")
    blog.run(*generate)
    blog.put("atomgen.toml", f"url = '{URL}'\ntitle = 'T'\nauthor = 'A'\noutput = 'public'\nfeed.limit = 0")
    blog.run("atomgen", "build", "--strict")
    entries = {entry.findtext(f"{ATOM}title"): entry.findtext(f"{ATOM}content") for entry in blog.entries()}
    pages = {name: Outline(blog.read(f"{built}/{name}/index.html")).parts for name in bodies}
    assert all(pages.values())
    assert {name: Outline(content).parts for name, content in entries.items()} == pages


def test_jekyll(blog):
    blog.put("_config.yml", "url: https://blog.example\ntimezone: UTC\nowner: {name: Al & Bo}\nincludes_dir: parts")
    blog.put("_data/teas.json", TEAS).put("_data/shop/open hours.yml", "[9, 17]").put("p.png", "x")
    blog.put("_data/people.yml", "- {name: Cy, age: 30}\n- {name: al, age: 4}\n- {name: Bo, age: 30}")
    blog.put(
        "parts/figure.html",
        '<figure>\n  <img src="{{ include.path | relative_url }}" alt="{{ include.alt | escape }}">\n'
        "  {% if include.caption %}<figcaption>{{ include.caption | markdownify }}</figcaption>{% endif %}\n</figure>",
    )
    blog.put("parts/outer.md", "{% assign seen = include.n | plus: 1 %}{% include sub/inner.md word=include.word %}")
    blog.put("parts/sub/inner.md", "*{{ include.word }}* [{{ include.n }}{{ word }}] {{ page.mood }}")
    blog.put("_posts/beside.txt", "Beside, and {{ page.title | upcase }}.")
    bodies = {
        "figure": '{% include figure.html path="p.png" alt="A \\"b\\" <c>" caption="A [link](/b/)" %}\n\n'
        "{% include figure.html path='/p.png' %}",
        "nested": "{% assign file = 'outer' %}{% include {{ file }}.md word=page.mood n=2 %} {{ seen }}",
        "relative": "{% include_relative beside.txt %}",
        "captured": "{% capture text %}{% include sub/inner.md word='x' %}{% endcapture %}"
        "<div>{{ text | markdownify }}</div>\n\n{{ text | markdownify | strip_html | size }}",
        "data": "{% for tea in site.data.teas %}\n- {{ tea[0] }}: {{ tea[1].cups | times: 1.5 }}{% endfor %}\n\n"
        "{{ site.data.shop.open_hours | join: ' to ' }} {{ site.owner.name | escape }}",
        "lists": "{{ site.data.people | where: 'age', 30 | map: 'name' | sort | array_to_sentence_string }} "
        "{{ site.data.people | sort_natural: 'name' | map: 'name' | first }} {{ page.sizes | sort | last }} "
        "{% assign groups = site.data.people | group_by: 'age' %}{% for g in groups %}{{ g.name }}x{{ g.size }} "
        "{% endfor %}{{ site.data.people | where_exp: 'p', 'p.age < 5' | size }}",
        "filters": "{{ page.date | date_to_long_string }} {{ 'A b, C!' | slugify }} {{ 19.99 | round: 1 }} "
        "{{ 'one two three' | truncatewords: 2, ' etc' }} {{ 7 | divided_by: 2 }} [x]({{ 'a b' | uri_escape "
        "| absolute_url }}) {{ page.no | default: 'none' }}{{ page.no }}",
        "flow": "{% for n in (1..9) offset: 1 %}{% if n == 3 %}{% continue %}{% elsif n > 5 %}{% break %}{% endif %}"
        "{{ n }}{% cycle 'a', 'b' %} {% endfor %}{% comment %}hush{% endcomment %}`{% raw %}{{ a }}{% endraw %}`",
    }
    assert_entries_are_the_pages(blog, "_posts", bodies, ["jekyll", "build"])


def assert_eleventy_agrees(blog, engine, bodies):
    settings = f"{{ dir: {{ input: 'src' }}, markdownTemplateEngine: '{engine}' }}"
    blog.put("eleventy.config.js", f"module.exports = () => ({settings});").put("src/_data/teas.json", TEAS)
    generate = [Path(os.environ["NODE_MODULES"], ".bin/eleventy")]
    assert_entries_are_the_pages(blog, "src/posts", bodies, generate)


def test_eleventy_with_liquid(blog):
    blog.put("src/_includes/own.liquid", "**{{ word }}** ({{ outer }})")
    bodies = {
        "include": "{% assign outer = 'o' %}{% include 'own', word: mood %}",
        "render": "{% assign outer = 'o' %}{% render 'own', word: 'a' %} {% render 'own' with 'b' as word %}",
        "variable": "{% assign file = 'own.liquid' %}{% include file, word: teas.assam.from %}",
        "data": "{% for tea in teas %}{{ tea[0] | capitalize }} {{ tea[1].cups }} {% endfor %}{{ sizes | size }}",
    }
    assert_eleventy_agrees(blog, "liquid", bodies)


def test_eleventy_with_nunjucks(blog):
    blog.put(
        "src/_includes/parts/teas.njk",
        "<ul>{% for name, tea in teas %}\n<li>{{ loop.index }} {{ name | upper }} "
        "{% include './origin.njk' %}</li>{% endfor %}\n</ul>",
    )
    blog.put("src/_includes/parts/origin.njk", "{{ tea.from | replace('a', 'o') }} {{ word | default('<none>') }}")
    blog.put(
        "src/_includes/forms.njk",
        "{% macro link(to, text='here') %}<a href=\"{{ to }}\">{{ text }}</a>{% endmacro %}",
    )
    bodies = {
        "include": "{% include 'parts/teas.njk' %}",
        "set": "{% set word = 'Tom & Co' %}{% include 'parts/teas.njk' %}",
        "macro": "{% from 'forms.njk' import link %}See {{ link('/a/') }} and {{ link('/b/', text=mood) }}.",
        "import": "{% import 'forms.njk' as forms %}See {{ forms.link('/a/', 'it') }}.",
        "loop": "{% for name, tea in teas %}{{ loop.index }} {{ name }} {{ tea.cups }} {% endfor %}",
        "comment": "Shown {# and hidden #} words.",
    }
    assert_eleventy_agrees(blog, "njk", bodies)
