"""What real themes draw with styles, controls and scripts is written out in the entry.

Needs VitePress, Docusaurus, Starlight and Hexo with NexT in NODE_MODULES, and MkDocs Material in MKDOCS.
"""

import json
import shlex

import component_sites as sites
import lxml.html
import pytest
from test_built import served_file


def text(element):
    return " ".join(element.text_content().split())


def one(elements):
    assert len(elements) == 1, [lxml.html.tostring(element) for element in elements]
    return elements[0]


def block_with(entry, words):
    return one(entry.xpath("//pre/code[contains(., $words)]", words=words))


def formulas(entry):
    inline, display = entry.xpath("//math[.//msup or .//mfrac]")
    assert (text(inline), text(display), display.get("display")) == ("πr^2", "1/3+√x", "block")
    assert text(entry).count("\\") == 1 and entry.xpath("//code[. = '$\\alpha$']")


def prices(entry):
    assert "costs $5 or $6." in text(entry)


def tabs(entry):
    for label, words in sites.PANELS.items():
        panel = one(entry.xpath("//blockquote[contains(., $words)]", words=words))
        assert [text(part) for part in panel] == [label, words]
        assert text(entry).count(label) == 1


def tasks(entry):
    assert [text(item) for item in entry.iter("li")] == ["☑ Paint the shed", "☐ Oil the gate"]


def diff(entry):
    assert block_with(entry, "slow").text_content().rstrip() == sites.DIFF


def box(entry):
    quote = one(entry.xpath("//blockquote[contains(., $words)]", words=sites.BOX_TEXT))
    assert text(one(quote.xpath(".//strong | .//h4"))) == sites.BOX_TITLE


def icons(entry):
    assert one(entry.xpath("//svg")).get("width") in ("1em", "16")


def emoji(entry):
    assert "due 😄 at noon" in text(entry)


def language(entry):
    code = block_with(entry, "first_line")
    assert (code.text_content().rstrip(), code.get("class")) == (sites.CODE, "language-python")
    assert not entry.xpath("//*[. = 'python' or . = 'toml' or . = 'text']")


def file_name(entry):
    assert text(one(block_with(entry, "first_line").xpath("ancestor::figure/figcaption"))) == "pump.py"
    assert text(entry).count("pump.py") == 1


def diagram(entry):
    lines = [line.strip() for line in block_with(entry, "Well").text_content().splitlines()]
    assert lines == [line.strip() for line in sites.DIAGRAM.splitlines()]


def pdf(entry):
    assert len(entry.xpath("//a[. = '[Shown on the site]']")) == 2


def one_picture(entry):
    assert "/light.png" in one(entry.xpath("//img")).get("src")


def film(entry):
    assert one(entry.xpath("//a[. = 'The film']")).get("href") == "https://www.youtube.com/watch?v=abcdefghijk&t=30"


def cells(entry):
    assert [cell.get("align") for cell in entry.iter("th", "td")] == ["center", "right"] * 2


EVERYWHERE = [formulas, tabs, diff, box, language, film, cells]
# remark-math makes a formula of "$5 or $", on the page too.
THEMES = {
    sites.mkdocs_material: [prices, tasks, icons, emoji, file_name, diagram, one_picture],
    sites.vitepress: [prices, emoji],
    sites.docusaurus: [tasks, file_name, one_picture],
    sites.starlight: [tasks, icons, file_name, one_picture],
    sites.hexo_next: [prices, tasks, file_name, diagram, pdf],
}


@pytest.mark.parametrize("build", THEMES, ids=lambda build: build.__name__)
def test_the_entry_means_what_the_page_means(blog, build):
    built, rows = build(blog), EVERYWHERE + THEMES[build]
    report = json.loads(blog.run("atomgen", "build", "--built", built, "--format", "json"))
    warnings = [found["code"] for found in report["diagnostics"] if found["severity"] != "note"]
    assert warnings == ["drawn-by-script"] * (pdf in rows)

    post = one([entry for entry in blog.entries(f"{built}/feed.atom") if "Mending" in entry.findtext("{*}title")])
    page = lxml.html.fromstring(served_file(blog.root / built, post.find("{*}link").get("href")).read_bytes())
    assert any(text(heading).startswith(post.findtext("{*}title")) for heading in page.iter("h1"))
    entry = lxml.html.fromstring(f"<div>{post.findtext('{*}content')}</div>")
    for row in rows:
        row(entry)


FLATTENED = {
    r"\frac{1}{3}": "1/3",
    r"\frac{-b \pm \sqrt{b^2-4ac}}{2a}": "(\N{MINUS SIGN}b±√(b^2\N{MINUS SIGN}4ac))/(2a)",
    r"\sum_{i=1}^{n} x_i^2": "∑_(i=1)^n x_i^2",
    r"\begin{pmatrix}1&2\\3&4\end{pmatrix}": "(1 2; 3 4)",
}


@pytest.fixture
def with_formulas(blog):
    blog.configure("math = true").post("a", "\n\n".join(f"$${tex}$$" for tex in FLATTENED)).run("atomgen", "build")
    return blog


def test_a_formula_reads_rightly_in_newsboat(with_formulas):
    blog, saved = with_formulas, with_formulas.root / "saved.txt"
    blog.put("urls", f"file://{blog.root}/public/feed.atom\n")
    blog.put("config", f'run-on-startup open; open; save "{saved}"; hard-quit\n')
    blog.env |= {"HOME": str(blog.root), "TERM": "xterm"}
    newsboat = ["newsboat", "-u", "urls", "-c", "cache.db", "-C", "config"]
    blog.run(*newsboat, "-x", "reload")
    blog.run("script", "--quiet", "--command", shlex.join(newsboat), "/dev/null", timeout=60)
    assert set(FLATTENED.values()) <= {line.strip() for line in saved.read_text().splitlines()}


def test_what_makes_it_so_does_not_show_in_a_browser(with_formulas, browser):
    measure = """() => [...document.querySelectorAll('mi, mn, mo')]
        .map((symbol) => symbol.getBoundingClientRect()).flatMap((box) => [box.x, box.y, box.width])"""
    page = browser.new_page()
    page.set_content(with_formulas.entries()[0].findtext("{*}content"))
    with_hints = page.evaluate(measure)
    assert page.evaluate("[...document.querySelectorAll('mphantom')].map((hint) => hint.remove()).length") > 10
    assert with_hints == pytest.approx(page.evaluate(measure), abs=0.5)
