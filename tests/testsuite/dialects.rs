//! Markdown as each generator's engine reads it. `.ci/checks/test_dialects.py` holds much of this
//! against the real programs.

use crate::harness::{Blog, Said, has, lacks, rendered};

/// The content of a post in a site of `generator`, which has these further files.
fn built(generator: &str, files: &[(&str, &str)], front: &str, body: &str) -> (String, Said) {
    let blog = Blog::new(&format!("generator = '{generator}'\nposts = 'posts'"));
    for (path, text) in files {
        blog.put(path, text);
    }
    let said = blog.post("a", front, body).build();
    let content = blog.entries().remove(0).content.unwrap();
    let content = content.value.unwrap_or_default();
    (content.replace("https://blog.example", ""), said)
}

fn html(generator: &str, body: &str) -> String {
    built(generator, &[], "", body).0
}

/// Without the line breaks between blocks.
#[track_caller]
fn gives(generator: &str, body: &str, expected: &str) {
    assert_eq!(html(generator, body).replace('\n', ""), expected);
}

#[test]
fn before_commonmark_a_block_of_html_runs_to_its_end_tag() {
    for generator in ["jekyll", "pelican"] {
        gives(
            generator,
            "<div>\n    <div>*a*</div>\n\n    <p>b</p>\n</div>\n*c*",
            "<div>    <div>*a*</div>    <p>b</p></div><p><em>c</em></p>",
        );
        gives(
            generator,
            "<div></div><hr>\n## B\n<br>\n```\n<div>\n```",
            "<div></div><hr/><h2 id=\"b\">B</h2><p><br/></p><pre><code>&lt;div&gt;</code></pre>",
        );
        gives(generator, "<!-- x -->*a*", "<p><em>a</em></p>");
        has(&html(generator, "<div>\n\n*never closed*"), &["<em>"]);
    }
    gives(
        "zola",
        "<div>\n\n*a*\n</div>",
        "<div><p><em>a</em></p></div>",
    );
}

#[test]
fn an_element_can_ask_for_markdown_inside_it() {
    gives(
        "jekyll",
        "<details>\n<summary markdown=\"span\">*a*</summary>\n<div markdown=1>*b*</div>*c*</details>",
        "<details><summary><em>a</em></summary><div><p><em>b</em></p></div>*c*</details>",
    );
    gives(
        "jekyll",
        "{::options parse_block_html=\"true\" /}\n\n<div>\n*a*\n</div>",
        "<div><p><em>a</em></p></div>",
    );
    gives(
        "none",
        "<figure markdown>\n*a*\n</figure>",
        "<figure><p><em>a</em></p></figure>",
    );
}

#[test]
fn in_mdx_all_text_between_tags_is_markdown() {
    let body = "<figure>\n  <figcaption>\n    *a*\n\n    - b\n      - c\n  </figcaption>\n\
                </figure>\n\n<details>\n<summary>`d`</summary>\n# e\n</details>\n\n<pre>\n*f*\n</pre>";
    let content = html("docusaurus", body).replace('\n', "");
    has(
        &content,
        &[
            "<figcaption><p><em>a</em></p><ul><li>b<ul><li>c</li></ul></li></ul>",
            "<summary><code>d</code></summary><h1",
            "<pre>*f*</pre>",
        ],
    );
}

#[test]
fn emphasis_touches_punctuation_where_the_engine_lets_it() {
    gives(
        "jekyll",
        "**你好。**世界，读**《书》**吧 ~~（a）~~b 2*(a+b)*c `**a。**b`",
        "<p><strong>你好。</strong>世界，读<strong>《书》</strong>吧 <del>（a）</del>b \
         2*(a+b)*c <code>**a。**b</code></p>",
    );
    gives("hugo", "**你好。**世界", "<p>**你好。**世界</p>");
}

#[test]
fn one_tilde_strikes_text_out_only_where_it_does_on_the_site() {
    gives("jekyll", "~a~ ~~b~~", "<p>~a~ <del>b</del></p>");
    gives("hugo", "~a~", "<p><del>a</del></p>");
}

#[test]
fn smart_punctuation_spares_code_addresses_and_escapes() {
    gives(
        "jekyll",
        "\"It's\" -- a --- b... \\\"c\\\" `\"d\"` <code>--e</code> a 5\" disk",
        "<p>“It’s” – a — b… \"c\" <code>\"d\"</code> <code>--e</code> a 5” disk</p>",
    );
    has(
        &html("hugo", "## B {#a--b}\n\n\"https://x.example/a--b...c\""),
        &["id=\"a--b\"", "href=\"https://x.example/a--b...c\""],
    );
    gives("zola", "\"a\" -- b", "<p>\"a\" -- b</p>");
}

#[test]
fn attributes_that_matter_to_a_reader_reach_their_element() {
    gives(
        "jekyll",
        "a\n{: .wide dir=\"rtl\"}\n\n{: #b}\n> b\n\n*c*{:lang=\"fr\" onclick=\"x()\"}",
        "<p dir=\"rtl\">a</p><blockquote id=\"b\"><p>b</p></blockquote>\
         <p><em lang=\"fr\">c</em></p>",
    );
    gives(
        "pelican",
        "![a](https://o.example/a.png){ width=30 .b } f(x){a, b}",
        "<p><img width=\"30\" src=\"https://o.example/a.png\" alt=\"a\"/> f(x){a, b}</p>",
    );
    gives("hugo", "a\n{.b #c}", "<p id=\"c\">a</p>");
}

#[test]
fn kramdown_reads_no_markdown_between_double_dollars() {
    gives(
        "jekyll",
        "$$a*b*c' < \\{d\\}$$",
        "<p>$$a*b*c' &lt; \\{d\\}$$</p>",
    );
    let (content, _) = built("jekyll", &[], "math: true", "a $$x$$\n\n$$\ny\n+ z\n$$");
    assert_eq!(content.matches("<math").count(), 2);
    assert_eq!(content.matches("display=\"block\"").count(), 1);
}

#[test]
fn a_formula_is_safe_from_the_markdown_around_it() {
    for body in [
        "$$\na % note\n=\nb\n$$",
        "> $$\n> a = b\n> $$",
        "| x |\n|---|\n| $$|a|$$ |",
        "$$\n\\alpha\n\n= b\n$$",
        "\\\\(a\\_1\\\\)",
        "\\[ a = b \\]",
        "$a^{\\*}$",
    ] {
        let (content, said) = built("none", &[], "math: true", body);
        assert_eq!(content.matches("<math").count(), 1, "{body}");
        lacks(&content, &["$", "&gt;", "\\"]);
        said.lacks(&["warning"]);
    }
}

#[test]
fn escaped_brackets_are_no_formula() {
    for body in [
        "\\[[1](https://o.example/a_b)\\]",
        "\\[citation needed\\]",
        "a \\[1\\] b",
        "\\(see below\\)",
    ] {
        lacks(&rendered("math = true", body), &["<math", "<code", "\\"]);
    }
}

#[test]
fn python_markdown_needs_no_space_in_a_heading() {
    gives(
        "pelican",
        "###Head###\nText #1\n\n    #!c\n    #define A",
        "<h3 id=\"head\">Head</h3><p>Text #1</p><pre><code class=\"language-c\">#define A</code></pre>",
    );
    gives("jekyll", "#hashtag", "<p>#hashtag</p>");
}

#[test]
fn heading_ids_are_the_sites_and_unique() {
    for (generator, ids) in [
        ("none", ["1-café--tea", "1-café--tea-1"]),
        ("zola", ["1-cafe-tea", "1-cafe-tea-1"]),
        ("hexo", ["1-Cafe-Tea", "1-Cafe-Tea-1"]),
        ("pelican", ["1-cafe-tea", "1-cafe-tea_1"]),
    ] {
        let content = html(generator, "# 1. Café & Tea\n# 1. Café & Tea");
        let found: Vec<&str> = content.split('"').skip(1).step_by(2).collect();
        assert_eq!(found, ids);
    }
    let content = html("none", "# a-1\n# a\n# a\n# a-2\n# b {#a}");
    let found: Vec<&str> = content.split('"').skip(1).step_by(2).collect();
    assert_eq!(found, ["a-1", "a", "a-2", "a-2-1", "a-3"]);
}

#[test]
fn a_table_of_contents_lists_the_headings() {
    let item = |id: &str| format!("<li><a href=\"#{id}\">{}</a>", id.to_uppercase());
    let [b, c, d, e] = ["b", "c", "d", "e"].map(item);
    let list = format!("<ul>{b}<ul>{c}</li>{d}</li></ul></li>{e}</li></ul><h4");
    for (generator, mark) in [
        ("jekyll", "* Contents\n{:toc}"),
        ("pelican", "[TOC]"),
        ("eleventy", "[[toc]]"),
    ] {
        let body = format!("## B\n\n{mark}\n\n#### C\n### *D*\n## E\n\n{mark}");
        let content = html(generator, &body).replace('\n', "");
        has(&content, &[&list]);
        assert!(content.ends_with("E</h2>"), "{content}");
    }
}

#[test]
fn containers_and_admonitions_become_quotes_with_a_title() {
    let quote = |title: &str| {
        format!(
            "<p>x</p><blockquote><p><strong>{title}</strong></p><p><em>a</em></p></blockquote><p>y</p>"
        )
    };
    for (body, title) in [
        ("::: tip\n*a*\n:::", "Tip"),
        (":::note[A `b`]{.c}\n*a*\n:::", "A <code>b</code>"),
        (":::: details Open me\n*a*\n::::", "Open me"),
        ("::: {.callout-warning}\n*a*\n:::", "Warning"),
        (":::info *a* :::", "Info"),
        ("!!! note\n\n    *a*", "Note"),
        ("!!! tip \"Own\"\n\t*a*", "Own"),
        ("???+ faq \"Why?\"\n    *a*", "Why?"),
        ("!!! warning Mind it\n*a*", "Mind it"),
        ("=== \"Linux\"\n\n    *a*", "Linux"),
    ] {
        gives("none", &format!("x\n\n{body}\n\ny"), &quote(title));
    }
    let nested = html(
        "hugo",
        "!!! a\n    !!! b\n        ```\n        c\n\n        ```\n    d",
    );
    has(
        &nested.replace('\n', ""),
        &["<pre><code>c</code></pre></blockquote><p>d</p></blockquote>"],
    );
    gives("none", "!!! so very good", "<p>!!! so very good</p>");
    gives(
        "none",
        "```\n:::a\n!!! b\n```",
        "<pre><code>:::a!!! b</code></pre>",
    );
    gives("none", "a\n:-) b", "<p>a:-) b</p>");
}

#[test]
fn wiki_links_lead_to_posts() {
    let blog = Blog::new("");
    let body = "[[other]] [[Green Tea#The Pot|pot]] [[nowhere]] `[[other]]` a[[i]] [[1, 2]] \
                [[1]](https://o.example/)";
    blog.post("other", "title: Green Tea", "")
        .post("a", "", body)
        .build()
        .has(&["`nowhere` is not a post"])
        .lacks(&["warning"]);
    assert_eq!(
        blog.content("a").replace("https://blog.example", ""),
        "<p><a href=\"/other/\">other</a> <a href=\"/other/#the-pot\">pot</a> nowhere \
         <code>[[other]]</code> a[[i]] [[1, 2]] <a href=\"https://o.example/\">[1]</a></p>"
    );
}

#[test]
fn lines_that_zola_hides_stay_hidden() {
    gives(
        "zola",
        "```rust,linenos,hide_lines=4 1-2\n1\n2\n3\n4\n5\n```",
        "<pre><code class=\"language-rust\">35</code></pre>",
    );
}

#[test]
fn text_full_of_openers_leaves_no_placeholder_behind() {
    let openers = [
        "<div>\n",
        "<div markdown=1>\n",
        "<!--\n",
        "$$a$$ `",
        "[[a]]",
        "\\(a",
        ":::a\n",
        "!!! a\n ",
        "[a]($$b$$)",
        "<a title=\"[[a]]\">",
        "![$$a$$](//o.example)",
        "*a*{: #b}",
    ];
    for generator in ["jekyll", "docusaurus"] {
        for opener in openers {
            let (content, said) = built(generator, &[], "math: true", &opener.repeat(40));
            lacks(&content, &["%01", "\u{fffd}"]);
            said.lacks(&["forbid"]);
        }
    }
}

#[test]
fn a_sites_configuration_changes_its_dialect() {
    let hexo_3 = r#"{"dependencies": {"hexo-renderer-marked": "^3.0.0"}}"#;
    let typographer = "[markup.goldmark.extensions.typographer]\n";
    let (no_typographer, german) = (
        format!("{typographer}disable = true"),
        format!("{typographer}leftDoubleQuote = '&bdquo;'"),
    );
    #[rustfmt::skip]
    let cases = [
        ("hugo", "hugo.toml", "enableEmoji = true", ":tea: `:tea:` 1:2:", "🍵 <code>:tea:</code> 1:2:"),
        ("hugo", "hugo.toml", &no_typographer, "it's", "it's"),
        ("hugo", "hugo.toml", &german, "\"a\"", "„a”"),
        ("zola", "config.toml", "markdown.render_emoji = true", "a\n:+1:", "a\n👍"),
        ("zola", "config.toml", "markdown.smart_punctuation = true", "a--b", "a–b"),
        ("jekyll", "_config.yml", "plugins: [jemoji]", ":white_check_mark:", "✅"),
        ("jekyll", "_config.yml", "kramdown: {input: kramdown}", "#1. A", "<h1 id=\"a\">"),
        ("jekyll", "_config.yml", "kramdown: {parse_block_html: true}", "<p>*a*</p>", "<em>a"),
        ("jekyll", "_config.yml", "kramdown: {smart_quotes: 'apos,apos,quot,quot'}", "\"a's\"", "\"a's\""),
        ("jekyll", "_config.yml", "markdown: CommonMark", "<div>\n\n*a's*\n</div>", "<em>a's"),
        ("hexo", "_config.yml", "marked: {quotes: «»‹›}", "\"a\"", "«a»"),
        ("hexo", "_config.yml", "marked: {smartypants: false}", "a--b", "a--b"),
        ("hexo", "package.json", hexo_3, "**a。**b", "<strong>"),
        ("pelican", "pelicanconf.py", "TYPOGRIFY = True", "a--b", "a—b"),
        ("pelican", "pelicanconf.py", "# TYPOGRIFY = True", "a--b", "a--b"),
        ("eleventy", "eleventy.config.js", "", "    *a*", "<em>a</em>"),
        ("eleventy", "eleventy.config.js", "c.setLibrary('md', it)", "    *a*", "<pre>"),
        ("eleventy", ".eleventy.js", "it({ typographer: true })", "it's", "it’s"),
        ("astro", "astro.config.mjs", "import m from 'remark-math'", "a--b $x$", "a—b <math"),
        ("docusaurus", "x", "", ":tea:\n```\n// highlight-next-line\na\n```", "🍵</p>\n<pre><code>a"),
    ];
    for (generator, path, text, body, expected) in cases {
        has(&built(generator, &[(path, text)], "", body).0, &[expected]);
    }
}

#[test]
fn html_that_hugo_omits_is_omitted_and_named() {
    let body = "a <b>c</b>\n\n<!--more-->\n\n<div>\nd\n</div>";
    let (content, said) = built("hugo", &[("hugo.toml", "")], "", body);
    assert_eq!(content, "<p>a c</p>");
    said.has(&["raw HTML was left out"]).lacks(&["warning"]);
    for (path, text) in [
        ("hugo.toml", "markup.goldmark.renderer.unsafe = true"),
        ("hugo.toml", "markup._merge = 'deep'"),
        ("config.toml", "title = 'Older than Goldmark'"),
    ] {
        has(
            &built("hugo", &[(path, text)], "", body).0,
            &["<b>", "<div>"],
        );
    }
    let enclosed = "{{< rawhtml >}}<b>c</b>{{< /rawhtml >}}";
    has(
        &built("hugo", &[("hugo.toml", "")], "", enclosed).0,
        &["<b>"],
    );
}

#[test]
fn titles_and_summaries_read_as_on_the_site() {
    let shown = |generator: &str, front: &str| {
        let blog = Blog::new(&format!("generator = '{generator}'\nposts = 'posts'"));
        blog.post("a", front, "").build();
        let entry = blog.entries().remove(0);
        let summary = entry.summary.map(|summary| summary.value);
        format!("{} | {}", entry.title.value, summary.unwrap_or_default())
    };
    let front = "title: <i>A</i> &amp;<br>Vec<T>\nsummary: '*B* [c](d) `<e>` ![f](g) <b>'";
    assert_eq!(shown("jekyll", front), "A & Vec<T> | B c <e> <b>");
    assert_eq!(
        shown("hugo", front),
        "<i>A</i> &amp;<br>Vec<T> | B c <e> <b>"
    );
    assert_eq!(shown("hugo", "description: __init__"), "a | __init__");
    assert_eq!(shown("zola", "summary: '*B*'"), "a | *B*");
}

#[test]
fn a_post_may_have_its_own_excerpt_separator() {
    let blog = Blog::new("[feed]\nlimit = 1");
    blog.post("new", "date: 2024-12-01", "");
    let body = "`<!--cut-->` a\n\nb <!--cut--> c\n\n+++\n\nd";
    for (separator, end) in [
        ("<!--cut-->", "<p>b </p>"),
        ("\"\\n\\n\"", "</code> a</p>"),
        ("+++", " c</p>"),
    ] {
        blog.post("a", &format!("excerpt_separator: {separator}"), body)
            .build();
        let text = blog.read("public/entries/2024/a.atom");
        let document = roxmltree::Document::parse(&text).unwrap();
        let summary = document
            .descendants()
            .find(|node| node.has_tag_name("summary"));
        let summary = summary.unwrap().text().unwrap();
        assert!(summary.trim_end().ends_with(end), "{summary}");
    }
}

#[test]
fn kramdown_puts_words_in_angle_quotes() {
    gives(
        "jekyll",
        "Say <<hi you>>, `<<a>>`.",
        "<p>Say «hi you», <code>&lt;&lt;a&gt;&gt;</code>.</p>",
    );
}
