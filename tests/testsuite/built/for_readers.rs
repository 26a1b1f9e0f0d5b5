//! What becomes of a page's controls, code, pictures, formulas and footnotes.

mod translated;

use super::{amid_text, site};
use crate::harness::{has, lacks, prose};

#[test]
fn controls_go() {
    let heading = "<h2 id=\"tides\">Tides</h2>";
    for html in [
        "<h2 id=tides>Tides<a href=#tides>¶</a></h2>",
        "<h2 id=tides><a href=#tides>Tides</a></h2>",
        "<h2 id=tides>Tides</h2><a href=#tides><svg width=16><path/></svg></a>",
        "<div><b>Contents</b><ul><li><a href=#tides>Tides</a></ul></div><h2 id=tides>Tides</h2>",
        "<h2 id=tides>Tides</h2><button>Copy</button>",
        "<h2 id=tides>Tides</h2><p><a href='//s.example/?u=blog.example%2Fa'>Toot</a>",
    ] {
        assert_eq!(amid_text("## Tides", html), heading, "{html}");
    }
}

#[test]
fn a_list_of_contents_that_the_writer_typed_stays() {
    let html = "<ul><li><a href=#t>Tides</a></ul><h2 id=t>Tides</h2>";
    has(&amid_text("- [Tides](#t)\n\n## Tides", html), &["<li>"]);
}

#[test]
fn code_keeps_its_lines_and_loses_their_numbers() {
    for html in [
        "<pre><span class=ln>1</span>if a:\n<span class=ln>2</span>  b</pre>",
        "<pre><code><div><span>if</span> a:</div><div>  b</div></code></pre>",
        "<pre><span class=line>if a:</span><br><span class=line>  b</span></pre>",
        "<pre><span class=line>if a:</span><span class=line>  b</span></pre>",
        "<table><tr><td><pre>1\n2</pre><td><pre>if a:\n  b</pre></table>",
        "<pre><span style='user-select: none'>1</span>if a:\n  b<button>Copy</button></pre>",
    ] {
        let code = amid_text("```\nif a:\n  b\n```", html);
        assert_eq!(code, "<pre><code>if a:\n  b</code></pre>", "{html}");
    }
}

#[test]
fn line_numbers_beside_code_go_and_numbers_that_it_printed_stay() {
    let with = |more| {
        amid_text(
            "```\nseq 2\n```",
            &format!("<div><pre>seq</pre>{more}</div>"),
        )
    };
    lacks(&with("<div><span>1</span><br><span>2</span></div>"), &["1"]);
    has(&with("<div><pre>1\n2</pre></div>"), &["1\n2"]);
}

#[test]
fn a_closed_fold_stays_and_what_nothing_opens_goes() {
    let html = "<button aria-controls=h>Hint</button><div id=h hidden>Look up</div>\
                <p>So</p><div hidden>Unseen</div>";
    let content = amid_text("<Hint />", html);
    has(&content, &["Look up"]);
    lacks(&content, &["Unseen"]);
}

#[test]
fn a_heading_keeps_its_link_to_another() {
    let html = "<h2 id=a>More on <a href=#b>knots</a></h2><h2 id=b>Knots</h2>";
    has(
        &amid_text("## More on [knots](#b)\n\n## Knots", html),
        &[">knots</a>"],
    );
}

#[test]
fn a_lazy_picture_gets_its_real_source_and_appears_once() {
    let blank = "data:image/gif;base64,R0lGOD";
    for html in [
        "<img data-src=/sea.png>".to_owned(),
        "<img src=/wait.gif data-original=/sea.png>".to_owned(),
        "<img src=/sea.png srcset=/wait.gif>".to_owned(),
        format!("<img src='{blank}' data-full-src=/sea.png>"),
        format!("<img src='{blank}' aria-hidden=true><img src=/sea.png>"),
        format!("<img src='{blank}'><noscript><img src=/sea.png></noscript>"),
        "<img data-src=/sea.png><noscript><img src=/sea.png></noscript>".to_owned(),
    ] {
        let picture = amid_text("![](sea.png)", &html);
        assert_eq!(
            picture, "<img src=\"https://blog.example/sea.png\"/>",
            "{html}"
        );
    }
    let picture = amid_text("![](sea.png)", "<img data-srcset='/s.png 1x, /l.png 2x'>");
    has(
        &picture,
        &["src=\"https://blog.example/s.png\"", "/l.png 2x"],
    );
}

#[test]
fn a_formula_appears_once() {
    let mathml = "<math><semantics><mi>q</mi><annotation>q</annotation></semantics></math>";
    for html in [
        format!("<span class=katex><span>{mathml}</span><span aria-hidden=true>q</span></span>"),
        format!("<mjx-container><svg><text>q</text></svg>{mathml}</mjx-container>"),
    ] {
        let formula = amid_text("$q$", &html);
        assert_eq!(formula.matches(">q<").count(), 1, "{formula}");
        has(&formula, &["<mi>q</mi>"]);
    }
    let html = "<span class=MathJax_Preview>q</span><script type=math/tex>q</script>";
    assert_eq!(amid_text("$q$", html).matches(">q<").count(), 1);
}

#[test]
fn footnotes_lead_to_ids_that_readers_keep() {
    let html = "<p>So<sup><a href=/a.html#n1>1</a></sup></p><div id=n1>Or not</div>";
    let content = amid_text("So[^1]\n\n[^1]: Or not", html);
    has(&content, &["href=\"#n1-", "<a id=\"n1-"]);
}

#[test]
fn footnote_ids_differ_between_entries() {
    for mark in [
        "<sup id=fnref:1><a href=#fn:1>1</a></sup>",
        "<a id=fnref:1 href=#fn%3A1><sup>1</sup></a>",
        "<a id=fnref:1 href=#fn:1 role=doc-noteref>1</a>",
    ] {
        let blog = site("");
        for (name, text) in [("a", prose(1)), ("b", prose(2))] {
            let html = format!(
                "<p>{text}{mark}<sup><a href=#gone>2</a></sup></p>\
                 <ol><li id=fn:1>Or maybe not <a href=#fnref:1>↩</a></ol>"
            );
            blog.post(name, "", &format!("{text}[^1]\n\n[^1]: Or maybe not"))
                .put(&format!("public/{name}.html"), super::page(name, &html));
        }
        blog.build();
        let values = |title: &str, start: &str| {
            let content = blog.content(title).replace("%3A", ":");
            let rests = content.split(start).skip(1);
            let mut values: Vec<_> = rests
                .map(|rest| rest.split('"').next().unwrap().to_owned())
                .collect();
            values.sort();
            values
        };
        let ids = values("a", " id=\"");
        assert_eq!((ids.len(), &ids), (2, &values("a", " href=\"#")), "{mark}");
        assert!(values("b", " id=\"").iter().all(|id| !ids.contains(id)));
        has(&blog.content("a"), &["/a.html#gone\""]);
    }
}

#[test]
fn the_body_is_cleaned_as_any_html_is() {
    let html = "<p onclick=a()>Hi &lt;b&gt;<script>b()</script><a href=../up>up</a></p>";
    let content = amid_text("Hi", html);
    has(&content, &["Hi &lt;b&gt;", "https://blog.example/up"]);
    lacks(&content, &["a()", "b()"]);
}

#[test]
fn any_jumble_of_markup_gives_a_valid_entry() {
    const PIECES: &str = "<div>|</div>|<p>|<pre>|</pre>|<table><td>|<td>|</table>|<h1>|<h2 id=a>|\
        </h2>|<a href=#a>|</a>|<sup>|<ul><li>|<nav>|<noscript>|<img data-src=é>|<img srcset=,>|\
        <svg>|</svg>|<math>|<annotation>|<span class=katex>|<span class=ln>|<button>|<template>|\
        <script type=math/tex>|</script>|<style>|<!--more-->|<base href=//>|<time>|1 2|&#1;|\"|<";
    let pieces: Vec<&str> = PIECES.split('|').collect();
    let (blog, mut random) = (site("[feed]\nlimit = 0"), fastrand::Rng::with_seed(14));
    for number in 0..100 {
        let text = &prose(number)[..200];
        let mut page = format!("<title>p{number}</title>");
        for words in [&text[..100], &text[100..], ""] {
            page.extend((0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]));
            page.extend(["</script></style> ", words]);
        }
        blog.post(&format!("p{number}"), "", text)
            .put(&format!("public/p{number}.html"), page);
    }
    blog.build();
    assert_eq!(blog.entries().len(), 100);
}
