"""The two HTML pages in headless Chromium. Screenshots go to target/screenshots."""

import re

import pytest
from conftest import PROJECT
from playwright.sync_api import expect

BRIGHTNESS = (
    "(name) => getComputedStyle(document.body)[name].match(/\\d+/g).slice(0, 3).reduce((a, b) => a + +b, 0) / 3"
)


@pytest.mark.parametrize("width", [360, 1100])
@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("name", ["public/feed.html", ".atomgen/preview.html"])
def test_the_page_fits_is_legible_and_loads_no_code(example, browser, name, scheme, width):
    body = "{% mystery %} " + "long" * 40 + "\n\n```\n" + "wide " * 60 + "\n```"
    example.put("posts/2024-08-01-x.md", f"---\ntitle: <script>document.title = 'run'</script>\n---\n{body}")
    example.put("atomgen.toml", example.read("atomgen.toml").replace("limit = 3", "limit = 9"))
    example.run("atomgen", "build")
    example.run("atomgen", "preview", "--no-open")

    page = browser.new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
    requested = set()

    def refuse(route):
        requested.add(route.request.resource_type)
        route.abort()

    page.route(re.compile("^http"), refuse)
    page.goto((example.root / name).as_uri())
    page.screenshot(path=PROJECT / f"target/screenshots/{name.split('/')[1]}-{scheme}-{width}.png", full_page=True)

    assert not requested
    assert page.locator("script").count() == 0 and "Small measurements" in page.title()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    background, ink = (page.evaluate(BRIGHTNESS, part) for part in ("backgroundColor", "color"))
    assert (background - ink if scheme == "light" else ink - background) > 150
    if "preview" in name:
        assert page.locator("article.draft h2").text_content() == "Weighing the rain Draft"
        assert "mystery" in page.locator(".post").first.locator(".finding").inner_text()
        page.locator(".post:has(img) > summary").first.click()
        expect(page.locator("img").first).to_have_js_property("naturalWidth", 320)
    else:
        assert page.locator(".address").inner_text() == "https://example.org/notes/feed.atom"
