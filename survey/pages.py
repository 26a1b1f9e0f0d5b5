"""What a published page, or an entry, shows: its words, pictures, formulas and ticks."""

import re
import unicodedata
import urllib.parse
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import lxml.html

from manifests import Blog

NOT_PROSE = (
    "script, style, noscript, iframe, svg, math, button, template, .katex, .math, "
    ".gutter, .lnt, .ln, .lineno, .rouge-gutter, img.emoji, img.twemoji"
)
BLOCKS = "p div li td th tr pre br h1 h2 h3 h4 h5 h6 dt dd figcaption summary blockquote"
FORMULA = re.compile(
    r"\$\$.+?\$\$|\\\[.+?\\\]|\\\(.+?\\\)|\\begin\{(\w+\*?)\}.+?\\end\{\1\}|\$[^\s$][^$]{0,200}?\$", re.DOTALL
)
# In Chinese, Japanese and Korean each character counts as a word.
WORD = re.compile(r"[\u3040-\u9fff\uac00-\ud7af]|[^\W\d_\u3040-\u9fff\uac00-\ud7af]{2,}")
SYNTAX = ["**", "{{", "{%", "{:", ":::", "!!!", "[[", "](", "</", "## "]
RAW_TEX = re.compile(r"\\[A-Za-z]|[_^]\{|^\$\$")
TYPESETTER = re.compile(rb"mathjax|katex", re.IGNORECASE)
CONTROL = re.compile(rb"[\0-\x08\x0b\x0c\x0e-\x1f]")


@dataclass
class Body:
    words: Counter[str]
    syntax: Counter[str]
    pictures: list[str]
    embeds: int
    raw_formulas: int
    ticks: int


def parse(markup: bytes) -> lxml.html.HtmlElement:
    return lxml.html.document_fromstring(CONTROL.sub(b"", markup), lxml.html.HTMLParser(encoding="utf-8"))


def page_key(path: str) -> str:
    """`a/`, `a`, `a.html` and `a/index.html` are one page."""
    return re.sub(r"(^|/)index\.html$|\.html$|/$", "", unicodedata.normalize("NFC", path))


def local_path(address: str, url: str) -> str | None:
    """The path below the site's address, or None for another host."""
    found, site = urllib.parse.urlsplit(address), urllib.parse.urlsplit(url)
    if found.netloc.lower() != site.netloc.lower():
        return None
    path = urllib.parse.unquote(found.path)
    return path.removeprefix(site.path) if path.startswith(site.path) else "../" + path


def words_of(text: str) -> Counter[str]:
    return Counter(WORD.findall(text.lower()))


def take_code(element: lxml.html.HtmlElement) -> str:
    """Removes the code, in which nothing is a formula or leaked syntax, and returns its text."""
    for line in element.cssselect("pre .line"):
        line.tail = " " + (line.tail or "")
    codes = [code for code in element.iter("pre", "code") if code is not element]
    outer = [code for code in codes if not any(parent.tag in ("pre", "code") for parent in code.iterancestors())]
    text = " ".join(code.text_content() for code in outer)
    for code in outer:
        code.tail = " " + (code.tail or "")
        code.drop_tree()
    return text


def read_body(element: lxml.html.HtmlElement, base: str, drop: str = "") -> Body:
    embeds = len(element.cssselect("iframe, embed, object, script[src]"))
    ticks = len(element.cssselect("li input[type=checkbox][checked]"))
    ticks += len(re.findall(r"[☑✅✓✔☒]|\[x\]", element.text_content()))
    # TeX that waits for a script.
    raw = sum(len(x) == 0 and bool(RAW_TEX.search(x.text or "")) for x in element.cssselect("span.math, div.math"))
    for unwanted in element.cssselect(", ".join(filter(None, [NOT_PROSE, drop]))):
        if unwanted is not element:
            unwanted.drop_tree()
    for block in element.iter(*BLOCKS.split()):
        block.text, block.tail = " " + (block.text or ""), " " + (block.tail or "")
    sources = [image.get("data-src") or image.get("data-lazy-src") or image.get("src") for image in element.iter("img")]
    pictures = [urllib.parse.urljoin(base, x.strip()) for x in sources if x and not x.startswith("data:")]
    code = take_code(element)
    raw += sum(bool(RAW_TEX.search(found[0])) for found in FORMULA.finditer(element.text_content()))
    prose = FORMULA.sub(" ", element.text_content())
    words = words_of(unicodedata.normalize("NFKC", f"{prose} {code}"))
    return Body(words, Counter({mark: prose.count(mark) for mark in SYNTAX}), pictures, embeds, raw, ticks)


def entry_body(markup: str, url: str) -> Body:
    return read_body(parse(f"<div>{markup}</div>".encode()), url)


def published_pages(blog: Blog, built: Path, files: set[str]) -> dict[str, Body]:
    """The post's own part of each page that the manifest names, by `page_key`."""
    pages = {}
    for name in sorted(files):
        if re.fullmatch(blog.pages, name) and not re.fullmatch(blog.unsourced, name):
            text = CONTROL.sub(b"", (built / name).read_bytes())
            found = parse(text).cssselect(blog.body) if text.strip() else []
            if found:
                body = pages[page_key(name)] = read_body(found[0], blog.url + name, blog.drop)
                if not TYPESETTER.search(text):
                    body.raw_formulas = 0
    if not pages:
        raise SystemExit(f"{blog.source.repo}: the manifest finds no page")
    return pages
