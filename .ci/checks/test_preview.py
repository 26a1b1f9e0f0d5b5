"""The preview of a built site in headless Chromium, opened from the disk."""

import re

import pytest
from playwright.sync_api import expect
from test_built import png, prose

PAGE = """<!doctype html><html lang="en"><title>TITLE | Log</title>
<link rel="stylesheet" href="/b/site.css" crossorigin><script src="/b/site.js"></script>
<body onload="document.title = 'ran'"><script>document.title = 'ran'</script>
<main><h1>TITLE</h1>BODY<p class="plea">Tell your friends</p></main>"""


def write_site(blog, count):
    blog.configure("[built]\nfolder = 'public'\nfind = true", url="https://blog.example/b/")
    blog.put("public/site.css", "h1 { color: rgb(1, 2, 3) }").put("public/site.js", "document.title = 'ran'")
    for number in range(count):
        name, start, end = f"p{number:04}", prose(number), prose(f"end {number}")
        chart = "<div class=chart><canvas></canvas></div>" * (number == 1)
        added = "<div class=advert>Buy more string today</div>" * (number == 2)
        blog.post(name, f"{start}\n\n![Plan](plan.png)\n\n{{% it %}}\n\n{end}")
        body = f"<p>{start}</p><p><img src='/b/made/{name}.png' alt=Plan></p>{chart}{added}<p>{end}</p>"
        blog.put(f"public/{name}/index.html", PAGE.replace("TITLE", name).replace("BODY", body))
        blog.put(f"public/made/{name}.png", "")
        (blog.root / f"public/made/{name}.png").write_bytes(png(8))
    blog.put("posts/later.md", "---\ntitle: Later\ndate: 2999-01-01\n---\nText.")


def open_preview(blog, browser, width=1400):
    """The page, and the list of what it has asked for."""
    blog.run("atomgen", "preview", "--no-open")
    page, requested = browser.new_page(viewport={"width": width, "height": 800}), []
    page.on("request", lambda request: requested.append(request.url))
    page.route(re.compile("^http"), lambda route: route.abort())
    page.goto((blog.root / ".atomgen/preview.html").as_uri())
    return page, requested


def choose(page, name):
    post = page.locator(".post", has=page.locator(f"summary >> text={name}"))
    if post.get_attribute("open") is None:
        post.locator("> summary").click()
    return post


def shown_page(post):
    """The frame beside an open entry, once it has loaded."""
    name, page = post.locator("object").get_attribute("data"), post.page
    for _ in range(100):
        if frames := [frame for frame in page.frames if frame.url.endswith(name)]:
            frames[0].wait_for_load_state()
            return frames[0]
        page.wait_for_timeout(100)
    raise AssertionError(f"{name} was not loaded")


def test_an_entry_stands_beside_its_page_in_which_no_script_runs(blog, browser):
    write_site(blog, 5)
    page, requested = open_preview(blog, browser)
    post = choose(page, "p0002")
    expect(post.locator("article img")).to_have_js_property("naturalWidth", 8)
    copy = shown_page(post)
    assert copy.title() == "p0002 | Log"
    expect(copy.locator("h1")).to_have_css("color", "rgb(1, 2, 3)")
    expect(copy.locator(".plea")).to_have_css("outline-style", "dashed")
    assert post.locator("object").bounding_box()["x"] > post.locator("article").bounding_box()["x"] + 300
    assert not [address for address in requested if address.startswith("http") or address.endswith(".js")]


def test_its_keep_and_drop_lines_do_what_they_say(blog, browser):
    write_site(blog, 5)
    post = choose(open_preview(blog, browser)[0], "p0002")
    lines = [post.locator("li", has_text=words).locator(".setting").text_content() for words in ("friends", "Buy")]
    assert "most of the site's pages" in post.locator("li", has_text="friends").text_content()
    blog.put("atomgen.toml", blog.read("atomgen.toml") + "\n".join(lines))
    entry = choose(open_preview(blog, browser)[0], "p0002").locator("article").inner_text()
    assert "Tell your friends" in entry and "Buy more" not in entry


@pytest.mark.parametrize("width", [360, 900, 1400])
def test_the_keyboard_leads_to_each_post_and_to_those_with_warnings(blog, browser, width):
    write_site(blog, 5)
    page, _ = open_preview(blog, browser, width)
    assert "Its date has not come yet" in page.locator(".left-out", has_text="later.md").inner_text()
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    expect(page.locator(".post:visible")).to_have_count(1)
    while not page.evaluate("document.activeElement.matches('.post > summary, body')"):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("article:visible h2")).to_have_text("p0001")
    expect(page.locator(".post .finding.warning:visible")).to_contain_text("a script draws")
    expect(page.locator("a:visible", has_text="Open the page")).to_have_count(1)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_on_a_narrow_screen_the_post_that_is_chosen_stays_in_view(blog, browser):
    write_site(blog, 30)
    page, _ = open_preview(blog, browser, 360)
    for name in ("p0020", "p0010", "p0025"):
        post = choose(page, name)
        expect(post.locator("> summary")).to_be_in_viewport()
        expect(post.locator("article h2")).to_be_in_viewport()
        expect(post.get_by_text("Compare with the page")).to_be_in_viewport()


def test_of_a_thousand_posts_only_the_open_one_loads_anything(blog, browser):
    write_site(blog, 1000)
    page, requested = open_preview(blog, browser)
    expect(page.locator(".post")).to_have_count(1000)
    post = page.locator(".post").last
    post.locator("> summary").click()
    expect(post.locator("article img")).to_have_js_property("naturalWidth", 8)
    assert len(requested) < 12, requested
