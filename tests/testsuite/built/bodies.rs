//! Which part of its page is a post's body.

use super::{THEME, page, publish, site};
use crate::harness::{has, lacks, prose};

#[test]
fn the_body_is_the_post_without_the_theme_however_many_pages_vote() {
    for count in [1, 2, 6] {
        let blog = site("");
        publish(&blog, count);
        blog.build().lacks(&["warning"]);
        assert_eq!(blog.content("p1"), format!("<p>{}</p>", prose(1)));
    }
}

#[test]
fn what_components_make_at_either_end_of_a_post_stays() {
    let blog = site("");
    publish(&blog, 4);
    let text = prose(1);
    let html = format!("<div class=w>Outdated</div><p>{text}</p><div class=v>Buy the book</div>");
    blog.post("p1", "", &format!("{{{{< old >}}}}\n\n{text}\n\n<Book />"))
        .put("public/x/7/index.html", page("p1", &html))
        .build();
    has(&blog.content("p1"), &["Outdated", "Buy the book"]);
    lacks(&blog.content("p1"), THEME);
}

#[test]
fn what_most_pages_have_amid_their_text_is_the_themes() {
    let blog = site("");
    for number in 1..=4 {
        let (name, first, last) = (format!("p{number}"), prose(number), prose(number + 10));
        let html = format!("<p>{first}</p><div>Please try our sponsor today</div><p>{last}</p>");
        blog.post(&name, "", &format!("{first}\n\n{last}"))
            .put(&format!("public/{name}.html"), page(&name, &html));
    }
    blog.build();
    has(&blog.content("p1"), &[&prose(1), &prose(11)]);
    lacks(&blog.content("p1"), &["sponsor"]);
}

#[test]
fn a_post_that_is_one_quote_or_list_keeps_that_element() {
    let text = prose(1);
    for (markdown, html) in [
        ("> ", format!("<blockquote><p>{text}</p></blockquote>")),
        ("- ", format!("<ul><li>{text}</li></ul>")),
    ] {
        let blog = site("");
        blog.post("a", "", &format!("{markdown}{text}"))
            .put("public/a.html", page("a", &html))
            .build();
        assert_eq!(blog.content("a"), html);
    }
}

#[test]
fn short_blocks_and_pictures_at_the_ends_of_a_lone_post_stay() {
    let text = prose(1);
    let table = "<div><table><tr><th>Day<th>Tide<tr><td>Monday<td>high</table></div>";
    let note = "<sup><a href=#n>1</a></sup><footer><ol><li id=n>Ibid.</ol></footer>";
    for (markdown, html, kept) in [
        ("![](a.png)\n\n@", "<p><img src=a.png></p>@", "a.png"),
        ("<hr>\n\n@", "<hr>@", "<hr"),
        (
            "@\n\nDay|Tide\n-|-\nMonday|high",
            &format!("@{table}"),
            "Monday",
        ),
        ("@[^1]\n\n[^1]: Ibid.", &format!("@{note}"), "Ibid."),
    ] {
        let blog = site("");
        let html = html.replace('@', &format!("<p>{text}</p>"));
        blog.post("a", "", &markdown.replace('@', &text))
            .put("public/a.html", page("a", &html))
            .build();
        has(&blog.content("a"), &[kept]);
        lacks(&blog.content("a"), THEME);
    }
}

#[test]
fn a_component_that_every_post_has_amid_its_text_stays() {
    let blog = site("");
    for number in 1..=4 {
        let (name, first, last) = (format!("p{number}"), prose(number), prose(number + 10));
        let html = format!("<p>{first}</p><div>Never try this at home</div><p>{last}</p>");
        blog.post(&name, "", &format!("{first}\n\n<Caution />\n\n{last}"))
            .put(&format!("public/{name}.html"), page(&name, &html));
    }
    blog.build();
    has(&blog.content("p1"), &["Never try this"]);
}

#[test]
fn a_locked_part_stays_out_though_the_page_has_yet_to_be_encrypted() {
    let (blog, first, last, secret) = (site(""), prose(1), prose(2), prose(3));
    let part = format!("{{% encrypt sesame %}}\n{secret} ![](map.png)\n{{% endencrypt %}}");
    let html = format!("<p>{first}</p><div><p>{secret}</div><img src=map.png><p>{last}</p>");
    blog.post("a", "", &format!("{first}\n\n{part}\n\n{last}"))
        .put("public/a.html", page("a", &html));
    blog.build()
        .has(&["is password-protected"])
        .lacks(&["warning"]);
    let notice = "<a href=\"https://blog.example/a.html\">[Protected: open it on the site]</a>";
    let expected = format!("<p>{first}</p><p>{notice}</p><p>{last}</p>");
    assert_eq!(blog.content("a"), expected);
}

#[test]
fn a_blog_of_notebooks_keeps_their_short_paragraphs() {
    let blog = site("");
    let body = |number| {
        format!(
            "<p>Try {number}</p><p>{}</p><p>In 2024, {number}</p>",
            prose(number)
        )
    };
    for number in 1..=4 {
        let name = format!("p{number}");
        blog.post(&name, "", "{% notebook %}")
            .put(&format!("public/{name}.html"), page(&name, &body(number)));
    }
    blog.build().lacks(&["warning"]);
    assert_eq!(blog.content("p1"), body(1));
}

#[test]
fn no_word_comes_from_the_source() {
    let blog = site("");
    publish(&blog, 1);
    blog.post(
        "p1",
        "",
        &(prose(1) + "\n\nAdded since the site was built."),
    );
    blog.build();
    assert_eq!(blog.content("p1"), format!("<p>{}</p>", prose(1)));
}

#[test]
fn a_selector_names_the_body_and_drop_what_goes() {
    let blog = site("selector = 'div:has(> .m)'\ndrop = '.k > div:not(.n)'");
    publish(&blog, 3);
    blog.build().lacks(&["warning"]);
    has(&blog.content("p1"), &[&prose(1), "Tell your friends"]);
    lacks(&blog.content("p1"), &["spring", "<h1"]);

    let blog = site("selector = '#absent'");
    publish(&blog, 1);
    blog.build().has(&["no-match", "#absent"]);
    has(&blog.content("p1"), &[&prose(1)]);
    site("drop = 'a >'").refuse().has(&["not a CSS selector"]);
}

#[test]
fn the_summary_ends_at_the_posts_break_though_the_page_shows_none() {
    let (blog, first, last) = (site(""), prose(1), prose(2));
    let html = format!("<p>{first}</p><p>{last}</p>");
    blog.post("a", "", &format!("{first}\n\n<!--more-->\n\n{last}"))
        .put("public/a.html", page("a", &html))
        .build();
    let summary = blog.entry("a").summary.unwrap().value;
    assert_eq!(summary, format!("<p>{first}</p>"));
}

/// The content of a post among `count`, with `@` for its text in both `markdown` and `html`.
fn among(count: u64, markdown: &str, html: &str) -> String {
    let (blog, text) = (site(""), prose(1));
    publish(&blog, count);
    let html = html.replacen('@', &format!("<p>{text}</p>"), 1);
    blog.post("p1", "", &markdown.replacen('@', &text, 1))
        .put("public/x/7/index.html", page("p1", &html))
        .build();
    blog.content("p1").replace(&format!("<p>{text}</p>"), "@")
}

#[test]
fn a_short_first_or_last_block_with_a_formula_or_a_tag_stays() {
    for (markdown, html) in [
        ("@\n\nSo $x^2$ holds.", r"@<p>So \(x^2\) holds.</p>"),
        (
            "Let $n$ be prime.\n\n@",
            "<p>Let <math><mi>n</mi></math> be prime.</p>@",
        ),
        (
            "@\n\n- $a$ is odd\n- $b$ is even",
            "@<ul><li>$a$ is odd</li><li>$b$ is even</li></ul>",
        ),
        ("@\n\nBy {{ a }}, in {{ b }}.", "@<p>By Me, in Rome.</p>"),
        ("@\n\nSee {{< t >}} too.", "@<p>See Tides too.</p>"),
        ("Hi <Name />, welcome.\n\n@", "<p>Hi you, welcome.</p>@"),
        ("@\n\nSo $x$ holds.\n\n<hr>", "@<p>So $x$ holds.</p><hr/>"),
    ] {
        for count in [1, 5] {
            assert_eq!(among(count, markdown, html), html);
        }
    }
}

#[test]
fn what_the_generator_makes_of_a_first_or_last_line_stays() {
    let code = "<div><pre><code>print(tide)</code></pre></div>";
    for (markdown, html) in [
        ("@\n\n--8<-- \"snip.py\"", format!("@{code}")),
        ("--8<-- \"snip.py\"\n\n@", format!("{code}@")),
        ("@\n\n<<< @/snippets/a.js", format!("@{code}")),
        ("@\n\nA :wave: to all", "@<p>A tide to all</p>".into()),
        (
            "@\n\nAnd so we see that $$x$$ tide.",
            "@<p>And so we see that</p><div>x</div><p>tide.</p>".into(),
        ),
    ] {
        has(&among(1, markdown, &html), &["tide"]);
        let content = among(5, markdown, &html);
        has(&content, &["tide"]);
        lacks(&content, THEME);
    }
}
