//! What a page hides, locks or keeps for members stays out of its entry.

use super::{amid_text, page, publish, site, with_head};
use crate::harness::{Blog, has, lacks, prose};

const NOTICE: &str = "[Protected: open it on the site]";

/// A site of three posts, of which `p1` has `markdown`, and its page `whole`.
fn with_first(settings: &str, markdown: &str, whole: &str) -> Blog {
    let blog = site(settings);
    publish(&blog, 3);
    blog.post("p1", "", markdown)
        .put("public/x/7/index.html", whole);
    blog
}

#[test]
fn what_is_hidden_in_code_or_in_a_formula_stays_out() {
    let mathml = "<math><mi>secret</mi></math>";
    for html in [
        "<pre hidden>secret</pre>".to_owned(),
        "<pre><code class=d-none>secret</code></pre>".to_owned(),
        "<pre><span style='visibility: hidden'>secret</span></pre>".to_owned(),
        "<style>.x{display:none}</style><pre><b class=x>secret</b></pre>".to_owned(),
        "<table hidden><tr><td><pre>1</pre><td><pre>secret</pre></table>".to_owned(),
        format!("<span class=katex hidden>{mathml}</span>"),
        format!("<mjx-container style=display:none>{mathml}</mjx-container>"),
        "<script type=math/tex hidden>secret</script>".to_owned(),
        "<h2 id=a><a href=#a hidden>secret</a></h2>".to_owned(),
        "<svg hidden width=99><image href=secret.png /></svg>".to_owned(),
    ] {
        lacks(&amid_text("<Part />", &html), &["secret"]);
    }
}

#[test]
fn a_page_that_hides_its_whole_text_is_warned_of() {
    let (text, secret) = (prose(1), &prose(1)[..40]);
    let shown = page("p1", &format!("<p>{text}</p>"));
    for (settings, whole) in [
        ("", shown.replace("class=k", "class='k hidden'")),
        ("", shown.replace("<body>", "<body hidden>")),
        ("", page("p1", &format!("<template>{text}</template>"))),
        (
            "selector = '.k'",
            shown.replace("class=k", "class=k hidden"),
        ),
    ] {
        let blog = with_first(settings, &text, &whole);
        blog.build().has(&["warning", "p1.md", "hides the whole"]);
        lacks(&blog.read("public/feed.atom"), &[secret]);
    }
    let waiting = shown.replace("<body>", "<body hidden>");
    let blog = with_first("selector = '.k'", &text, &waiting);
    blog.build().lacks(&["warning"]);
    has(&blog.content("p1"), &[secret]);
}

#[test]
fn the_sites_own_style_sheets_are_not_read() {
    let head = "<style>body, p { display: none }</style>";
    let whole = with_head(&page("p1", &format!("<p>{}</p>", prose(1))), head);
    let blog = with_first("", &prose(1), &whole);
    blog.build().lacks(&["warning"]);
    has(&blog.content("p1"), &[&prose(1)]);
}

#[test]
fn a_fold_that_a_script_of_the_post_opens_stays() {
    let html = "<p class=ask>Why?</p><p hidden>Because</p><p hidden>Unseen</p><script>\
                all('.ask').on('click', it => it.nextElementSibling.hidden = false)</script>";
    let content = amid_text("<Faq />", html);
    has(&content, &["Because"]);
    lacks(&content, &["Unseen"]);
}

#[test]
fn beside_a_locked_part_only_the_open_blocks_stay() {
    let (first, last) = (prose(1), prose(2));
    let markdown = format!(
        "{first}\n\n- One\n- Two\n\n{{% encrypt p %}}\nx\n{{% endencrypt %}}\n\n\
         [The notes](open.pdf)\n\n![](open.png)\n\n```\nlet a\n```\n\n{last}"
    );
    for locked in [
        "<p><a href=secret.pdf>The notes</a></p>",
        "<p title=secret>Two One</p>",
        "<p title=secret>One</p>",
        "<p><img src=secret.png></p>",
        "<iframe src=secret.html></iframe>",
        "<p title=secret>🔑</p>",
    ] {
        let html = format!(
            "<p>{first}</p><section><ul><li>One<li>Two</ul>{locked}\
             <p><a href=open.pdf>The notes</a></p></section><p><img src=open.png></p>\
             <pre><span class=ln>1</span>let a</pre><p>{last}</p>"
        );
        let blog = with_first("", &markdown, &page("p1", &html));
        blog.build().lacks(&["warning"]);
        let content = blog.content("p1");
        has(&content, &[&first, "<li>Two", NOTICE, "notes", "open.png"]);
        has(&content, &["let a", &last]);
        lacks(&content, &["secret"]);
    }
}

#[test]
fn a_locked_part_within_a_sentence_takes_that_sentence() {
    let markdown = format!("{}\n\nIt is {{% lock %}}4711{{% endlock %}}.", prose(1));
    let html = format!("<p>{}</p><p>It is <b>4711</b>.</p>", prose(1));
    let blog = with_first("", &markdown, &page("p1", &html));
    blog.build();
    has(&blog.content("p1"), &[&prose(1), NOTICE]);
    lacks(&blog.content("p1"), &["4711"]);
}

#[test]
fn text_after_a_mark_for_members_stays_out_from_both_sources() {
    let (free, paid) = (prose(1), prose(2));
    for mark in ["<!--members-only-->", "{{< paywall >}}"] {
        let markdown = format!("{free}\n\n{mark}\n\n{paid}");
        let whole = page("p1", &format!("<p>{free}</p><p>{paid}</p>"));
        let plain = Blog::new("");
        plain.post("p1", "", &markdown);
        for blog in [with_first("", &markdown, &whole), plain] {
            blog.build()
                .has(&["is password-protected"])
                .lacks(&["warning"]);
            has(&blog.content("p1"), &[&free, NOTICE]);
            lacks(&blog.content("p1"), &[&paid[..40]]);
        }
    }
}

#[test]
fn what_json_ld_reserves_for_members_stays_out() {
    let (free, paid) = (prose(1), prose(2));
    let part = |selector| {
        format!(r#""hasPart": {{"isAccessibleForFree": "False", "cssSelector": "{selector}"}}"#)
    };
    for (claim, keeps_free, keeps_paid) in [
        (part(".paid"), true, false),
        (part(".absent"), false, false),
        (part(".k"), false, false),
        (r#""isAccessibleForFree": false"#.into(), false, false),
        (r#""isAccessibleForFree": false,"#.into(), false, false),
        (r#""isAccessibleForFree": true"#.into(), true, true),
        (
            r#""@type": "Event", "isAccessibleForFree": false"#.into(),
            true,
            true,
        ),
    ] {
        let head = format!("<script type=application/ld+json>{{{claim}}}</script>");
        let html = format!("<p>{free}</p><div class=paid><p>{paid}</p></div>");
        let whole = with_head(&page("p1", &html), &head);
        let blog = with_first("keep = '.paid'", &format!("{free}\n\n{paid}"), &whole);
        blog.build().lacks(&["warning"]);
        let content = blog.content("p1");
        let kept = (content.contains(&free), content.contains(&paid));
        assert_eq!(kept, (keeps_free, keeps_paid), "{claim}");
        assert_eq!(content.contains(NOTICE), !keeps_paid, "{claim}");
    }
}

#[test]
fn a_guess_that_costs_text_is_a_warning() {
    let blog = Blog::new("");
    blog.post("a", "", "If a <b holds,\n\nthe password: is weak.");
    blog.build()
        .has(&["warning", "a.md", "looks password-protected"]);
}

#[test]
fn a_comment_stays_out_in_an_obsidian_vault_and_is_text_elsewhere() {
    let text = "Seen %%secret%% `5%% and 6%%`\n\n%%\n# A secret\n\nsecret\n%%\n\nEnd";
    for sign in ["posts/.obsidian/app.json", "quartz.config.ts"] {
        let blog = Blog::new("posts = 'posts'");
        let post = format!("---\ndate: 2024-01-01\n---\n{text}");
        blog.put(sign, "").put("posts/a.md", post);
        blog.build()
            .has(&["comment was left out"])
            .lacks(&["secret"]);
        has(&blog.content("a"), &["Seen", "5%% and 6%%", "End"]);
        lacks(&blog.read("public/feed.atom"), &["secret"]);
    }
    let blog = Blog::new("");
    blog.post("a", "", text).build();
    has(&blog.content("a"), &["%%secret%%"]);
}

#[test]
fn a_base_counts_as_in_a_browser_and_makes_no_script_of_a_link() {
    let links = "<a href=#gone>x</a><img src=i.png>";
    let html = format!("<p>{}{links}</p>", prose(1));
    for (head, folder) in [
        ("<base target=a><base href=/b/><base href=/c/>", "/b/"),
        ("<template><base href=/c/></template>", "/x/7/"),
        ("<base href='javascript:alert(1)//'>", "/x/7/"),
        ("<base href=' java\nscript:alert(1)//'>", "/x/7/"),
        ("<base href='data:text/html,'>", "/x/7/"),
    ] {
        let blog = with_first("", &prose(1), &with_head(&page("p1", &html), head));
        blog.build();
        let address = |end| format!("\"https://blog.example{folder}{end}\"");
        has(&blog.content("p1"), &[&address("#gone"), &address("i.png")]);
    }
}

/// Ways to hide `@`.
#[rustfmt::skip]
const HIDERS: [&str; 21] = [
    "<span class='!hidden'>@</span>", "<span style='max-height:0;overflow:hidden'>a secret @</span>",
    "<span style='clip-path:inset(50%)'>a secret @</span>", "<span style='transform:scale(0)'><b>a secret</b> @</span>",
    "<span style='position:absolute;clip:rect(1px, 1px, 1px, 1px)'>a secret @</span>",
    "<span hidden>@</span>", "<b hidden=false>@</b>", "<i class='a hidden'>@</i>",
    "<span class=d-none>@</span>", "<span class=invisible>@</span>", "<template>@</template>",
    "<span style='display:none'>@</span>", "<em style='color:red; DISPLAY : None !important'>@</em>",
    "<span style='visibility:hidden'>@</span>", "<span style='content-visibility:hidden'>@</span>",
    "<span style='position:absolute;left:-9999px'>@</span>", "<datalist>@</datalist>",
    "<span class=by-sheet>@</span>", "<code hidden>@</code>", "<a href=#h hidden>@</a>",
    "<span class=katex hidden><math><mtext>@</mtext></math></span>",
];
/// What later steps rewrite, around `@`.
#[rustfmt::skip]
const PLACES: [&str; 10] = [
    "<p>@</p>", "<pre>@</pre>", "<pre><code class=language-c><span class=line>@</span></code></pre>",
    "<table><tr><td class=gutter><pre>1</pre><td><pre>@</pre></table>", "<h2 id=h>@</h2>",
    "<ul><li>@</ul>", "<details><summary>@</summary></details>", "<p><span class=sidenote>@</span></p>",
    "<figure><figcaption>@</figcaption></figure>", "<p><math><mtext>@</mtext></math></p>",
];
/// What a hidden part holds.
#[rustfmt::skip]
const SECRETS: [&str; 5] = [
    "secret", "<img src=//o.example/secret.png>", "<img data-src=//o.example/secret.png>", "<u title=secret>secret</u>",
    "<noscript><img src=//o.example/secret.png></noscript>",
];

#[test]
fn hidden_markup_stays_out_through_both_sources_alike() {
    const POSTS: u64 = 150;
    let feed = "[feed]\nlimit = 0\nrss = 'rss.xml'\njson = 'feed.json'\n\
                [[feeds]]\npath = 'short.atom'\ncontent = 'summary'";
    let (plain, built) = (Blog::new(feed), site(feed));
    let mut random = fastrand::Rng::with_seed(22);
    for number in 0..POSTS {
        let mut pick = |all: &[&'static str]| all[random.usize(..all.len())];
        let mut blocks = vec!["<style>.by-sheet { display: none }</style>".to_owned()];
        for index in 0..3 {
            let twice = pick(&HIDERS);
            let inner = pick(&["@", twice]).replace('@', pick(&SECRETS));
            let hidden = pick(&HIDERS).replace('@', &inner);
            blocks.push(pick(&PLACES).replace('@', &format!("shown{index} {hidden}")));
        }
        blocks.insert(random.usize(..=3), format!("<p>{}</p>", prose(number)));
        let name = format!("p{number}");
        plain.post(&name, "", &blocks.join("\n\n"));
        built.post(&name, "", &blocks.join("\n\n"));
        built.put(
            &format!("public/{name}.html"),
            page(&name, &blocks.concat()),
        );
    }
    for blog in [plain, built] {
        blog.build().lacks(&["secret"]);
        for (file, text) in blog.output() {
            assert!(
                file.ends_with(".html") || !text.contains("secret"),
                "{file}"
            );
        }
        let entries = blog.entries();
        assert_eq!(entries.len() as u64, POSTS);
        for entry in entries {
            let content = entry.content.unwrap().value.unwrap();
            has(&content, &["shown0", "shown1", "shown2"]);
        }
    }
}
