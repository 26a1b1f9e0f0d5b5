//! What only a page's styles, controls and scripts showed is written out.

use crate::built::{amid_text, page, site, with_head};
use crate::harness::{Blog, Said, has, lacks, prose};

const MATHJAX: &str = "<script src=/js/mathjax/tex-chtml.js></script>";

/// As [`amid_text`], for a page with this `head` and with these `settings`.
fn built(settings: &str, head: &str, markdown: &str, html: &str) -> (String, Said) {
    let (blog, before, after) = (site(settings), prose(1), prose(2));
    blog.post("a", "", &format!("{before}\n\n{markdown}\n\n{after}"));
    let page = page("a", &format!("<p>{before}</p>{html}<p>{after}</p>"));
    let said = blog.put("public/a.html", with_head(&page, head)).build();
    let content = blog.content("a").replace(&format!("<p>{before}</p>"), "");
    (content.replace(&format!("<p>{after}</p>"), ""), said)
}

/// The text, with a bar for each run of tags.
fn text(html: &str) -> String {
    let pieces = html
        .split('<')
        .map(|piece| piece.rsplit('>').next().unwrap().trim());
    let pieces: Vec<_> = pieces.filter(|piece| !piece.is_empty()).collect();
    pieces.join("|")
}

#[test]
fn tex_becomes_a_formula_where_the_page_has_a_typesetter() {
    for html in [
        r"<p>So \(\frac{a}{b}\).</p>",
        r"<p>So $\frac{a}{b}$.</p>",
        r"<p>$$<br>\frac{a}{b}<br>$$</p>",
        r"\begin{equation}\frac{a}{b}\end{equation}",
        r"<p>\(\def\half{\frac12}\) So \(\half\).</p>",
        r"<p>So <span class='math inline'>\frac{a}{b}</span>.</p>",
        r"<p>So $\frac12{a}<em>{1} + {b}</em>{2}$.</p>",
        r"<p>So $\left{\frac{a}{b}\right}$.</p>",
    ] {
        let markdown = r"So $\left\{\frac{a}{b}\right\}$ or $\frac12{a}_{1} + {b}_{2}$.";
        let (content, said) = built("", MATHJAX, markdown, html);
        said.lacks(&["bad-math"]);
        assert_eq!(content.matches("<mfrac").count(), 1, "{html}: {content}");
        lacks(&content, &["$", "\\", "<em>"]);
        lacks(&built("", "", markdown, html).0, &["<math"]);
    }
}

#[test]
fn code_and_prices_are_no_formulas() {
    let html = r"<p>It is $5 or <em>$6</em>.<br>Type <code>\(a\)</code> in $HOME/$USER.</p>";
    let (content, _) = built("", MATHJAX, "It is $5 or *$6*.", html);
    assert_eq!(content, html.replace("<br>", "<br/>"));
}

#[test]
fn a_formula_of_a_page_can_be_tex_and_a_faulty_one_is_named() {
    let html = r"<p>So \(a^2\) and \(\nosuch b\).</p>";
    let (content, said) = built("[feed]\nformulas = 'tex'", MATHJAX, html, html);
    has(
        &content,
        &["<code>$a^2$</code>", r"<code>\(\nosuch b\)</code>"],
    );
    said.has(&["bad-math", "a.md:8"]);
}

#[test]
fn a_formula_that_is_only_drawn_is_taken_from_the_post() {
    let html = "<p>So <span class=katex><span aria-hidden=true><i>3</i><i>1</i></span></span>.</p>";
    has(&amid_text(r"So $\frac13$.", html), &["<mfrac><mn>1</mn>"]);
}

#[test]
fn each_panel_follows_its_label() {
    let markdown = "{% tabs %}\nOne\nFirst way.\nTwo\nSecond way.\n{% endtabs %}";
    let (first, second) = ("<p>First way.</p>", "<p>Second way.</p>");
    for html in [
        format!(
            "<div class=tabList><ul><li role=tab>One<li role=tab>Two</ul>\
             <div><div role=tabpanel>{first}</div><div role=tabpanel hidden>{second}</div></div></div>"
        ),
        format!(
            "<div class=tabs><input type=radio><label>One</label><div>{first}</div>\
             <input type=radio><label>Two</label><div>{second}</div></div>"
        ),
        format!(
            "<div><div><button>One</button><button>Two</button></div>\
             <div><div>{first}</div><div>{second}</div></div></div>"
        ),
        format!(
            "<ul class=nav-tabs><li><a href=#a>One</a><li><a href=#b>Two</a></ul>\
             <div><div id=a>{first}</div><div id=b>{second}</div></div>"
        ),
        format!(
            "<div class=tab-pane title=One>{first}</div><div class=tab-pane title=Two>{second}</div>"
        ),
        format!(
            "<div role=tablist><i role=tab id=a>One</i><i role=tab id=b>Two</i><button>Copy</button></div><hr><div aria-labelledby=a>{first}</div><div aria-labelledby=b>{second}</div>"
        ),
        format!(
            "<div class=tabs><ul><li><a>One</a><li><a>Two</a></ul></div><div class=tab-x>{first}</div><div class='tab-x hidden'>{second}</div><div><img src=/a.png></div>"
        ),
        format!(
            "<ul class=tab><li><a href=#>One</a><li><a href=#>Two</a></ul><ul class=tab-content><li>{first}<li>{second}</ul>"
        ),
        format!(
            "<x-set><x-tab>One</x-tab><x-tab>Two</x-tab><x-pane>{first}</x-pane><x-pane>{second}</x-pane></x-set>"
        ),
        format!(
            "<div><input type=radio aria-label=One><div>{first}</div><input type=radio aria-label=Two><div>{second}</div></div>"
        ),
        format!(
            "<div><button>One</button><button>Two</button></div><div><div><div class=title>One</div>{first}</div><div>{second}</div></div>"
        ),
        format!(
            "<div><b role=tab aria-controls=same>One</b></div><div id=same>{first}</div><div><b role=tab aria-controls=same>Two</b></div><div id=same>{second}</div>"
        ),
    ] {
        let content = amid_text(markdown, &html);
        assert_eq!(text(&content), "One|First way.|Two|Second way.", "{html}");
        assert_eq!(content.matches("<blockquote><p><strong>").count(), 2);
    }
}

#[test]
fn links_to_the_parts_of_a_post_are_no_tabs() {
    let html = "<ul><li><a href=#a>One</a><li><a href=#b>Two</a></ul>\
                <div id=a>First way.</div><div id=b>Second way.</div>";
    assert_eq!(
        text(&amid_text(html, html)),
        "One|Two|First way.|Second way."
    );
}

#[test]
fn a_task_keeps_its_tick() {
    for (done, open) in [
        ("<input type=checkbox checked> ", "<input type=checkbox> "),
        ("<i class=a></i>", "<i class=b></i>"),
    ] {
        let html = format!("<ol><li>{done}Paint it<li>{open}Oil it</ol>");
        let content = amid_text("1. [x] Paint it\n2. [ ] Oil it", &html);
        assert_eq!(text(&content), "☑ Paint it|☐ Oil it");
    }
}

#[test]
fn tasks_that_start_alike_or_with_a_link_get_their_own_ticks() {
    let markdown =
        "- [ ] Read the whole chapter 1\n- [x] Read the whole chapter 2\n- [x] [Go](/far) on";
    let html = "<ul><li>Read the whole chapter 1<li>Read the whole chapter 2<li><a href=/far>Go</a> on</ul>";
    assert_eq!(
        text(&amid_text(markdown, html)),
        "☐ Read the whole chapter 1|☑ Read the whole chapter 2|☑ Go|on"
    );
}

#[test]
fn a_diff_has_its_signs_once() {
    let markdown = "```diff\n a:\n-- slow\n+- fast\n```";
    for lines in [
        "<div>a:</div><div class=x1>- slow</div><div class=x2>- fast</div>",
        "<div>a:</div><div class='diff remove'>- slow</div><div class='diff add'>- fast</div>",
        "<div> a:</div><div class=del>-- slow</div><div class=ins>+- fast</div>",
        "a:\n<span class=diff-remove>- slow</span>\n<ins class=line-add>- fast</ins>",
    ] {
        let content = amid_text(markdown, &format!("<pre>{lines}</pre>"));
        assert_eq!(text(&content), "a:\n-- slow\n+- fast", "{lines}");
    }
}

#[test]
fn a_box_is_a_quote_with_its_title() {
    let markdown = ":::warning Hot\nLet it cool first.\n:::";
    for html in [
        "<div class='admonition x'><p class=admonition-title>Hot</p><p>Let it cool first.</p></div>",
        "<div class='p-4 border'><div><i></i>Hot</div><div><p>Let it cool first.</p></div></div>",
        "<aside aria-label=Hot><p>Let it cool first.</p></aside>",
    ] {
        let content = amid_text(markdown, html);
        assert_eq!(text(&content), "Hot|Let it cool first.");
        assert!(content.starts_with("<blockquote"), "{content}");
        assert_eq!(content.matches("<blockquote").count(), 1);
        has(&content, &["<p><strong>Hot</strong></p>"]);
    }
    for (markdown, html) in [
        (
            "{{< callout >}}Let it cool.{{< /callout >}}",
            "<div class=a><div>Hot</div><p>Let it cool.</p></div>",
        ),
        (
            "{% message %}\nLet [it](/far) cool.\n{% endmessage %}",
            "<article><b>Hot</b><p>Let it cool.</p></article>",
        ),
        (
            "> [!HOT]\n> Let it cool.",
            "<blockquote class=a><p>Let it cool.</p></blockquote>",
        ),
    ] {
        let content = amid_text(markdown, html);
        assert_eq!(text(&content), "Hot|Let it cool.");
        assert!(content.starts_with("<blockquote"), "{content}");
    }
    let html = "<div class=footnote-info><p>Let it cool first.</p></div>";
    lacks(&amid_text("Let it cool first.", html), &["<blockquote"]);
}

#[test]
fn a_block_of_code_keeps_its_language_and_its_files_name() {
    let markdown = "```js title=pump.js\nstart(pump)\n```";
    let code = "<pre><code>start(pump)</code></pre>";
    for html in [
        format!(
            "<div><div><span>JavaScript</span><b>pump.js</b><button>Copy</button></div>{code}</div>"
        ),
        format!("<div class=code-title>pump.js</div>{code}"),
        format!(
            "<div file=pump.js><code><table><tr><td><pre>1</pre><td>{code}</table></code></div>"
        ),
        "<pre><div class=lang>js</div><b class=filename>pump.js</b><code>start(pump)</code></pre>"
            .into(),
        format!("<div data-title=pump.js>{code}<span>js</span></div>"),
        format!(
            "<div><table><tr><th class=filename>pump.js<tr><td><pre>1</pre><td>{code}</table></div>"
        ),
    ] {
        let content = amid_text(markdown, &html);
        assert_eq!(text(&content), "pump.js|start(pump)", "{html}");
        has(&content, &["<figcaption>", "<code class=\"language-js\">"]);
    }
}

#[test]
fn an_icon_has_the_size_of_the_text_and_an_emoji_is_its_character() {
    let html = "<p>Rain <svg viewBox='0 0 512 512'><path/></svg> at noon \
                <img class=emoji alt=:smile: src=/s.png> <img class=emoji alt=:own: src=/o.png></p>\
                <svg viewBox='0 0 400 300'><rect/></svg>";
    let content = amid_text("Rain :rain: at noon :smile: :own:", html);
    has(
        &content,
        &[
            "512\" width=\"1em\"",
            "😄",
            "o.png\" height=\"16\"",
            "300\">",
        ],
    );
    let html = "<p>Rain <svg width=100% viewBox='0 0 24 24'><path/></svg> at <img alt=😄 src=/s.png> \
                noon <b>👍</b><img src=/emoji/1.png></p>";
    let content = amid_text("Rain at noon", html);
    has(&content, &["width=\"1em\"", "at 😄 noon <b>👍</b></p>"]);
}

#[test]
fn a_picture_in_two_versions_is_there_once() {
    for (light, dark, count) in [
        (
            "src=/l.png#gh-light-mode-only",
            "src=/d.png#gh-dark-mode-only",
            1,
        ),
        (
            "src=/l.png class=dark:hidden",
            "src=/d.png class='hidden dark:block'",
            1,
        ),
        (
            "src=/l.png data-theme=light",
            "src=/d.png data-theme=dark",
            1,
        ),
        ("src=/l.png class=light", "src=/d.png class=dark", 1),
        ("src=/l.png alt=light", "src=/dark.png class=dark:invert", 2),
    ] {
        let content = amid_text("![](/l.png)", &format!("<p><img {dark}><img {light}></p>"));
        assert_eq!(content.matches("<img").count(), count, "{content}");
        has(&content, &["/l.png"]);
    }
}

#[test]
fn what_a_script_draws_is_a_link_with_a_warning() {
    for html in [
        "<div><canvas></canvas></div>",
        "<div id=c7></div><script>draw('c7')</script>",
        "<div id=c7></div><script type=application/json>[]</script>",
        "<div data-target=/manual.pdf></div>",
        r#"<div class=x>[{"url": "/a.png"}]</div>"#,
        "<script id=asciicast-1 src=https://o.example/1.js></script>",
    ] {
        let (content, said) = built("", "", "{% it %}", html);
        assert_eq!(text(&content), "[Shown on the site]", "{html}");
        has(&content, &["href=\"https://blog.example/a.html\""]);
        said.has(&["warning[drawn-by-script]"]);
    }
    assert_eq!(text(&amid_text("", "<div class=clear id=here></div>")), "");
}

#[test]
fn a_diagram_keeps_the_lines_of_its_source() {
    let html = "<div class=d1>\nWell --> Pump\nPump --> Tank\n</div>";
    let content = amid_text("```dot\nWell --> Pump\nPump --> Tank\n```", html);
    has(
        &content,
        &[
            "<code class=\"language-dot\">Well --&gt; Pump\nPump",
            "[Shown",
        ],
    );
}

#[test]
fn a_player_is_a_link_to_its_films_page() {
    for (player, page) in [
        (
            "//www.youtube.com/embed/x1?rel=0&start=0",
            "https://www.youtube.com/watch?v=x1",
        ),
        (
            "https://player.vimeo.com/video/12?h=ab",
            "https://vimeo.com/12/ab",
        ),
        (
            "//player.bilibili.com/player.html?bvid=BV1",
            "https://www.bilibili.com/video/BV1",
        ),
        ("https://o.example/embed/1", "https://o.example/embed/1"),
    ] {
        let content = amid_text("{% film %}", &format!("<iframe src='{player}'></iframe>"));
        has(&content, &[&format!("<a href=\"{page}\">")]);
    }
}

#[test]
fn cells_stay_aligned_and_words_apart() {
    let html = "<table><tr><td style='text-align: right'>12 kg<td class=text-center>Valve</table>";
    has(
        &amid_text("12 kg | Valve", html),
        &["align=\"right\"", "align=\"center\""],
    );

    let html =
        "<p><span class=a>Pump</span><span class=b>Beta</span> and <span class=c>un</span>done</p>";
    let content = amid_text(
        "Pump {% badge Beta %} and <span class=c>un</span>done",
        html,
    );
    has(&content, &["Pump</span> <span", "un</span>done"]);
}

#[test]
fn html_that_a_post_holds_is_translated_without_a_built_site_too() {
    for (html, translated) in [
        ("<div role=note><p>Hot</p></div>", "<blockquote><p>Hot"),
        (
            "<table><tr><td style='text-align: right'>1</td></tr></table>",
            "align=\"right\"",
        ),
        (
            "<iframe src='https://www.youtube.com/embed/x1'></iframe>",
            "/watch?v=x1",
        ),
    ] {
        let blog = Blog::new("");
        blog.post("a", "", html).build();
        has(&blog.content("a"), &[translated]);
    }
}
