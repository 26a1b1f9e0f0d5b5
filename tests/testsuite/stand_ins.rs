//! What takes the place of a tag or component that is unknown, or that locks its text.

use crate::harness::{Blog, Said, has, lacks};

const PAGE: &str = "<a href=\"/a/\">[Shown on the site]</a>";

fn blog(generator: &str, settings: &str, body: &str) -> Blog {
    let blog = Blog::empty();
    let basics = format!("generator = '{generator}'\nposts = 'content'");
    let name = match generator {
        "astro" => "a.mdx",
        "jekyll" => "2024-02-02-a.md",
        _ => "a.md",
    };
    let front = "title: a\nslug: a\ndate: 2024-02-02";
    blog.configure(&format!("{basics}\n{settings}")).put(
        &format!("content/{name}"),
        format!("---\n{front}\n---\n{body}\n"),
    );
    blog
}

fn built(generator: &str, body: &str) -> (String, Said) {
    let blog = blog(generator, "", body);
    let said = blog.build();
    (blog.content("a").replace("https://blog.example", ""), said)
}

#[track_caller]
fn stands_in(generator: &str, body: &str, html: &str) {
    let (content, said) = built(generator, body);
    assert_eq!(content, html);
    said.has(&["warning[unknown-tag]", "--built"]);
}

#[test]
fn the_picture_or_link_that_the_arguments_name_is_kept() {
    let picture = "<img src=\"https://o.example/p.png\" alt=\"A cat\"/>";
    let link = "<p><a href=\"https://o.example/\">A cat</a></p>";
    stands_in(
        "eleventy",
        "{% thumb 'https://o.example/p.png', 'A cat', 300 %}",
        &format!("<p>{picture}</p>"),
    );
    stands_in(
        "jekyll",
        "{% assign p = 'https://o.example/p.png' %}{% include gone.html file=p alt='A cat' caption='*Tom*' %}",
        &format!("<figure>{picture}<figcaption><em>Tom</em></figcaption></figure>"),
    );
    stands_in("hexo", "{% site https://o.example/, A cat %}", link);
    stands_in(
        "hugo",
        "{{< card href=\"https://o.example/\" >}}A cat{{< /card >}}",
        link,
    );
    stands_in(
        "astro",
        "<Card {...rest} to={'https://o.example/'} title=\"A cat\" />",
        link,
    );
    let (gallery, _) = built("zola", "{{ gallery(files=[\"/p.png\", \"/q.jpg\"]) }}");
    has(&gallery, &["src=\"/p.png\"", "src=\"/q.jpg\""]);
}

#[test]
fn anything_else_becomes_one_link_to_the_page() {
    let alone = format!("<p>{PAGE}</p>");
    stands_in("hugo", "{{< map 1 2 >}}\n{{< map 3 4 >}}", &alone);
    stands_in("astro", "<Chart data={rows} />", &alone);
    stands_in("astro", "{rows.map(row => <li>It's {row}</li>)}", &alone);
    stands_in(
        "jekyll",
        "{% for post in site.posts %}{{ post.title }}{% endfor %}",
        &alone,
    );
}

#[test]
fn a_stand_in_breaks_nothing_around_it() {
    for (body, html) in [
        ("[text]({% where %})", "<p><a href=\"/a/\">text</a></p>"),
        ("[a {% x %}b](/c)", "<p><a href=\"/c\">a b</a></p>"),
        (
            "![a{% x %}](https://o.example/p.png)",
            "<p><img src=\"https://o.example/p.png\" alt=\"a\"/></p>",
        ),
        (
            "<a href=\"{% asset /f.pdf %}\" {% more %}>f</a>",
            "<p><a href=\"/f.pdf\">f</a></p>",
        ),
        ("{% x %}\n---", &format!("<p>{PAGE}</p>\n<hr/>")),
        (
            "{% x %}\n    *one*\n\n    two\n{% endx %}",
            "<p><em>one</em></p>\n<p>two</p>",
        ),
        (
            "<div>\n    {% x %}\n        <b>one</b>\n    {% endx %}\n    <i>two</i>\n</div>",
            "<div>\n    <b>one</b>\n    <i>two</i>\n</div>",
        ),
        (
            "{% mermaid %}\na --> *b*\n{% endmermaid %}",
            "<pre><code>a --&gt; *b*\n</code></pre>",
        ),
    ] {
        stands_in("hexo", body, html);
    }
}

#[test]
fn a_users_shortcode_serves_a_component() {
    let settings = "[shortcodes]\nNote = '> **{{ kind }}** {{ inner | trim }}'";
    let body = "export const kind = 'Hot';\n\n<Note kind={kind}>\n    *Tea*\n</Note>";
    let blog = blog("astro", settings, body);
    blog.build().lacks(&["unknown-tag"]);
    has(
        &blog.content("a"),
        &["<blockquote>", "<strong>Hot</strong> <em>Tea</em>"],
    );
}

#[test]
fn a_bracket_in_javascript_swallows_no_text() {
    for code in [
        "export const a = ':(' // :{",
        "export const a = \"it\\\"s [\"",
        "export const a = `(\n\nnot prose`",
        "export const a = /[(]+\\(/",
        "export const A = () => (\n  <b>It's sad :(</b>\n\n)",
        "{/* it's } */}",
    ] {
        let (content, _) = built(
            "astro",
            &format!("{code}\n\nThe rest {{'\\'}}'.length}} ends."),
        );
        assert_eq!(content, format!("<p>The rest {PAGE} ends.</p>"), "{code}");
    }
}

#[test]
fn an_imported_picture_is_a_link_to_the_page_unless_it_is_static() {
    for element in ["Image src", "img src", "Frame image"] {
        let body = format!("import cat from './cat.png'\n\n<{element}={{cat}} alt='Tom' />");
        let (content, said) = built("astro", &body);
        assert_eq!(content, "<p><a href=\"/a/\">[Picture: Tom]</a></p>");
        said.has(&["renames `./cat.png`", "--built"]);
    }
    let blog = blog(
        "astro",
        "",
        "<img src={require('../public/cat.png').default} />",
    );
    blog.put("public/cat.png", "x").build().lacks(&["renames"]);
    has(
        &blog.content("a"),
        &["src=\"https://blog.example/cat.png\""],
    );
}

#[test]
fn an_address_that_is_computed_is_warned_of() {
    let (content, said) = built("astro", "<a href={base + '/b'}>b</a> <img src={pick()} />");
    assert_eq!(content, "<p><a>b</a> <a href=\"/a/\">[Picture]</a></p>");
    said.has(&["`{base + '/b'}`", "`{pick()}`", "--built"]);
}

#[test]
fn the_braces_of_a_formula_are_no_expression() {
    let (content, said) = built("astro", "${'5'} or ${'6'}: $\\frac{a}{b}$\n\n$$\nx^{n}\n$$");
    has(&content, &["$5 or $6", "\\frac{a}{b}", "x^{n}"]);
    said.lacks(&["unknown-tag"]);
}

#[test]
fn a_tag_that_only_loses_its_styling_gets_a_note() {
    for (generator, body, html) in [
        (
            "hugo",
            "{{< alert \"circle-info\" >}}*Hot*{{< /alert >}}",
            "<p><em>Hot</em></p>",
        ),
        (
            "hexo",
            "{% fold blue open, Green tea %}\nHot\n{% endfold %}",
            "<p><strong>Green tea</strong></p>\n<p>Hot</p>",
        ),
        (
            "hexo",
            "{% tabs t,2 %}\n<!-- tab One@star -->\nHot\n<!-- endtab -->\n{% endtabs %}",
            "<p><strong>One</strong></p>\n<p>Hot</p>",
        ),
        ("hugo", "Hot{{< icon \"fire\" >}}", "<p>Hot</p>"),
        (
            "hugo",
            "{{< link href=\"/b/\" text=\"Hot\" >}}",
            "<p><a href=\"/b/\">Hot</a></p>",
        ),
        (
            "zola",
            "{{ image(path=\"//o.example/a.png\", alt=\"A\") }}",
            "<p><img src=\"https://o.example/a.png\" alt=\"A\"/></p>",
        ),
        (
            "astro",
            "<OutLink url='/b/' text='Hot' />",
            "<p><a href=\"/b/\">Hot</a></p>",
        ),
    ] {
        let (content, said) = built(generator, body);
        assert_eq!(content.trim(), html);
        said.has(&["lost its styling", "--built"])
            .lacks(&["warning[unknown-tag]"]);
    }
}

#[test]
fn code_that_a_tag_encloses_is_not_shown_as_prose() {
    let alone = format!("<p>{PAGE}</p>");
    stands_in(
        "hugo",
        "{{< now.inline >}}{{ now.Year }}{{< /now.inline >}}",
        &alone,
    );
    stands_in("hexo", "{% script %}run(){% endscript %}", &alone);
}

#[test]
fn a_comment_of_nunjucks_is_left_out() {
    let (content, _) = built(
        "hexo",
        "## Tea {#a}\n\nOne {# hush\n\nhush #}two `{# kept #}`",
    );
    has(&content, &["id=\"a\"", "One two <code>{# kept #}</code>"]);
    has(&built("hugo", "{# kept #}").0, &["{# kept #}"]);
}

#[test]
fn a_heading_in_a_locked_part_is_no_title() {
    let body = "Open.\n\n{{% encrypt sesame %}}\n\n# Hush\n\n{{% /encrypt %}}";
    let blog = blog("hugo", "", "");
    blog.put(
        "content/b.md",
        format!("---\ndate: 2024-02-03\n---\n{body}"),
    )
    .build();
    lacks(
        &blog.output().into_values().collect::<String>(),
        &["Hush", "sesame"],
    );
}

#[test]
fn a_locked_part_reaches_no_file_and_no_finding() {
    let inside = "\n# Hush\n\nHush [x](hush.md) {{< hush >}} {% hush %} \u{1}\n\n<!--more-->\n";
    for (generator, start, end) in [
        (
            "hugo",
            "{{% fixit-encryptor \"sesame\" %}}",
            "{{% /fixit-encryptor %}}",
        ),
        ("hugo", "{{< protected sesame >}}", "{{< /protected >}}"),
        ("hexo", "    {% encrypt sesame %}", "{% endencrypt %}"),
        ("jekyll", "{% box password: 'sesame' %}", "{% endbox %}"),
        ("zola", "{% secret(key=\"sesame\") %}", "{% end %}"),
        ("astro", "<Protected code=\"sesame\">", "</Protected>"),
    ] {
        let body = format!("{start}{inside}{end}\n\nOpen [y](gone.md).");
        let settings = "[feed]\npage = true\n[shortcodes]\nbox = '{{ inner }}'";
        let blog = blog(generator, settings, &body);
        blog.build()
            .has(&["note: content/", "is password-protected", "gone.md"]);
        let said = blog.run(0, &["build", "--format", "json"]);
        said.has(&["locked-part"]).lacks(&["ush", "sesame"]);
        let published: String = blog.output().into_values().collect();
        has(&published, &["Open", "[Protected: open it on the site]"]);
        lacks(&published, &["Hush", "hush", "sesame"]);
    }
}

#[test]
fn a_locked_part_is_not_taken_from_the_built_page() {
    let body = "Open words.\n\n{{% hugo-encryptor sesame %}}Hush{{% /hugo-encryptor %}}";
    let blog = blog("hugo", "[built]\nfolder = 'site'\nselector = 'main'", body);
    let page = "<main><p>Open words.</p><div data-password=sesame>Hush</div></main>";
    blog.put("site/a/index.html", page)
        .build()
        .has(&["is password-protected"]);
    has(&blog.content("a"), &["Open words."]);
    lacks(&blog.content("a"), &["Hush", "sesame"]);
}

#[test]
fn a_sample_of_a_locking_tag_is_shown() {
    let (content, said) = built(
        "hexo",
        "`{% encrypt p %}` and\n\n    <add password=\"p\"/>\n\nthe rest",
    );
    has(&content, &["{% encrypt p %}", "add password", "the rest"]);
    said.lacks(&["protected"]);

    let sample = "<hr>\n```\n<MasterPassword>true</MasterPassword>\n```\n\nthe rest";
    let (content, said) = built("jekyll", sample);
    has(&content, &["true", "the rest"]);
    said.lacks(&["protected"]);
}

#[test]
fn what_jsx_hides_stays_hidden() {
    let body = "<div style={{color: 'red', display: \"none\"}}>One</div>\n\n\
                <div hidden={true}>Two</div>\n\n<div hidden={false}>Three</div>\n\n\
                <div style={{ 'visibility': 'hidden' }}>Four</div>\n\n\
                <div style={{display: 'flex', maxWidth: 30}}>Five</div>";
    let (html, said) = built("docusaurus", body);
    lacks(&html, &["One", "Two", "Four"]);
    has(&html, &["Three", "Five"]);
    said.has(&["hidden by"]);
}

#[test]
fn tabs_without_labels_are_named_by_their_values() {
    let body = "<Tabs><TabItem value='a'>one</TabItem><TabItem value='b'>two</TabItem></Tabs>";
    let (html, _) = built("docusaurus", body);
    has(&html, &["<p>one</p>", "<strong>b</strong>", "<p>two</p>"]);
}
