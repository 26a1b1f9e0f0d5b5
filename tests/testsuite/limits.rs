//! Input past a limit is refused by name, and input just below one works.

use crate::harness::{Blog, has};

#[test]
fn each_limit_is_a_clear_refusal() {
    let bomb: String = (1..12)
        .map(|level| {
            format!(
                "l{level}: &l{level} [{}]\n",
                format!("*l{}, ", level - 1).repeat(9)
            )
        })
        .collect();
    for (front, body, said) in [
        (String::new(), "x".repeat(5 << 20), "larger than 4 MiB"),
        (String::new(), "[".repeat(500_001), "markup characters"),
        (
            format!("x: {}", "y".repeat(300_000)),
            String::new(),
            "larger than 256 KiB",
        ),
        (
            format!("l0: &l0 [x]\n{bomb}"),
            String::new(),
            "aliases expand",
        ),
        (
            format!("x: {}{}", "[".repeat(99), "]".repeat(99)),
            String::new(),
            "more than 64 deep",
        ),
        (
            format!("x:\n{}", "- ".repeat(9999)),
            String::new(),
            "more than 64 deep",
        ),
        (
            String::new(),
            "> ".repeat(101),
            "Markdown more than 100 deep",
        ),
        (
            String::new(),
            format!("{}{}", "{% a %}".repeat(65), "{% enda %}".repeat(65)),
            "more than 64 deep",
        ),
        (
            String::new(),
            "{% assign a = 'xx' %}{% for n in (1..99) %}{% assign a = a | append: a %}{% endfor %}"
                .into(),
            "expand to more than",
        ),
        (
            String::new(),
            "{% for a in (1..999) %}{% for b in (1..999) %}{% endfor %}{% endfor %}".into(),
            "expand to more than",
        ),
        (
            format!("slug: {}", "s".repeat(2000)),
            "[a](b)".repeat(20_000),
            "renders to more than 32 MiB",
        ),
    ] {
        Blog::new("")
            .post("a", &front, &body)
            .refuse()
            .has(&["error[limit]: posts/a.md", said]);
    }
}

#[test]
fn deep_toml_and_json_are_refused() {
    let nested = format!("{}{}", "[".repeat(9999), "]".repeat(9999));
    for head in [
        format!("+++\nx = {nested}\n+++\n"),
        format!("+++\n{}z = 1\n+++\n", "a.".repeat(9999)),
        format!("{{\"x\": {nested}}}"),
    ] {
        Blog::new("")
            .put("posts/a.md", head)
            .refuse()
            .has(&["posts/a.md"]);
    }
}

#[test]
fn deep_html_keeps_its_text_and_stays_readable_by_libxml2() {
    let blog = Blog::new("[feed]\ncontent = 'xhtml'");
    blog.post(
        "a",
        "",
        &format!(
            "{}deep<script>evil()</script>{}<p>after",
            "<div>".repeat(5000),
            "</div>".repeat(5000)
        ),
    )
    .build()
    .has(&["nested more than 200 deep"]);
    let feed = blog.read("public/feed.atom");
    has(&feed, &["<div>deep</div>", "</div><p>after"]);
    assert!(
        roxmltree::Document::parse(&feed)
            .unwrap()
            .descendants()
            .all(|node| node.ancestors().count() < 256)
    );
}

#[test]
fn no_formula_overflows_the_stack() {
    for (open, close, each) in [
        ("{", "}", 1),
        ("\\sqrt ", "", 1),
        ("\\frac a", "", 1),
        ("x^{", "}", 2),
        ("\\left(", "\\right)", 2),
    ] {
        for (count, is_math) in [(498 / each, true), (9000, false)] {
            let blog = Blog::new("math = true");
            let formula = format!("${}x{}$", open.repeat(count), close.repeat(count));
            let said = blog.post("a", "", &formula).build();
            let has_mathml = blog.content("a").contains("<math");
            assert_eq!(has_mathml, is_math, "{count} of {open}: {}", said.text);
        }
    }
}
