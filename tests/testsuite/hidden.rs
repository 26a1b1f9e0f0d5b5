//! What the site hides stays out of every file and every message.

use crate::harness::{Blog, has, lacks};

const HEXO: (&str, &str) = ("package.json", "{\"hexo\": {}}");
const SECRETS: [&str; 2] = ["Inner words", "swordfish"];

fn post(front: &str) -> String {
    let body = "Inner words.\n\n<!-- more -->\n\nInner words.";
    format!("---\ntitle: Diary\ndate: 2024-03-01\n{front}\n---\n{body}")
}

fn everything(blog: &Blog) -> String {
    blog.output().into_values().collect()
}

#[test]
fn a_locked_post_keeps_its_title_and_link_and_nothing_of_its_text() {
    for (front, key, content) in [
        ("password: swordfish", "`password`", "html"),
        ("password: 0", "`password`", "summary"),
        ("password: [swordfish]", "`password`", "xhtml"),
        ("extra: {Pass_Phrase: swordfish}", "`Pass_Phrase`", "html"),
        ("params: {encrypted: true}", "`encrypted`", "summary"),
        ("encrypt: {with: swordfish}", "`encrypt`", "html"),
        (
            "password: swordfish\natom: {skip: false}",
            "`password`",
            "html",
        ),
    ] {
        let blog = Blog::new(&format!("[feed]\npage = true\ncontent = '{content}'"));
        let said = blog.put("posts/a.md", post(front)).build();
        said.has(&["posts/a.md", "its text is left out", key])
            .lacks(&SECRETS);
        assert_eq!(
            (blog.titles(), blog.pages()),
            (vec!["Diary".into()], vec!["/a/".into()])
        );
        lacks(&everything(&blog), &SECRETS);
    }
}

#[test]
fn a_password_that_is_off_locks_nothing() {
    for front in [
        "password: ''",
        "password:",
        "password: false",
        "encrypted: false",
    ] {
        let blog = Blog::new("");
        blog.put("posts/a.md", post(front))
            .build()
            .lacks(&["its text is left out"]);
        has(&blog.content("Diary"), &["Inner words"]);
    }
}

#[test]
fn locking_a_published_post_takes_its_text_out_of_every_file() {
    let blog = Blog::new("[feed]\nlimit = 1");
    blog.post("newer", "date: 2024-05-01", "")
        .put("posts/a.md", post(""))
        .build();
    has(&everything(&blog), &["Inner words"]);
    blog.put("posts/a.md", post("password: swordfish")).build();
    lacks(&everything(&blog), &SECRETS);
}

#[test]
fn no_finding_shows_a_line_of_a_file_with_a_password() {
    let broken: [&[u8]; 5] = [
        b"---\ntitle: A\npassword: \"swordfish\" x\n---\n",
        b"---\ntitle: A\ndate: 2024-03-01\npassword: swordfish\npassword: swordfish\n---\n",
        b"{\"password\": \"swordfish\", \"date\": \"never\"}\n",
        b"Password: swordfish\nDate: 2024-03-01\n\nInner words, caf\xe9.",
        b"---\ndate: 2024-03-01\nencrypted: true\n---\nInner words \x0b.\n\n# Inner words",
    ];
    for text in broken {
        let blog = Blog::new("");
        blog.put("posts/a.md", text)
            .run(1, &["build", "--strict"])
            .has(&["posts/a.md:"])
            .lacks(&SECRETS);
    }
}

#[test]
fn hexo_locks_by_tag_and_hides_by_a_key_of_the_sites_choice() {
    let config = "encrypt: {tags: [{name: Diary, password: swordfish}]}\n\
        hide_posts: {filter: secret}";
    let blog = Blog::with(&[HEXO, ("_config.yml", config)]);
    blog.put("source/_posts/a.md", post("tags: [diary]") + " \u{b}");
    blog.put("source/_posts/b.md", post("secret: true"));
    let said = blog.build();
    said.has(&["`encrypt` in _config.yml", "`secret`"])
        .lacks(&SECRETS);
    lacks(&everything(&blog), &SECRETS);
    blog.put("source/_posts/a.md", post("tags: [diary]\npassword: ''"))
        .build();
    has(&blog.content("Diary"), &["Inner words"]);
}

#[test]
fn mkdocs_can_lock_the_whole_site() {
    let config = "plugins:\n  - search\n  - encryptcontent:\n      global_password: !ENV KEY\n";
    let blog = Blog::with(&[("mkdocs.yml", config), ("posts/a.md", &post(""))]);
    blog.build().has(&["`global_password` in mkdocs.yml"]);
    lacks(&everything(&blog), &SECRETS);
}

#[test]
fn locks_in_a_script_are_warned_of() {
    let theme = (
        "docs/.vuepress/theme.ts",
        "export default {encrypt: {config: {}}}",
    );
    Blog::with(&[theme, ("posts/a.md", &post(""))])
        .build()
        .has(&["unknown-locks"]);
}

#[test]
fn a_post_that_themes_hide_is_named_with_its_key_until_atom_takes_it_in() {
    for (front, key) in [
        ("hidden: true", "`hidden`"),
        ("params: {hiddenInRss: true}", "`hiddenInRss`"),
        ("extra: {hide_from_feed: yes}", "`hide_from_feed`"),
        ("include_in_feeds: false", "`include_in_feeds`"),
        ("feed: false", "`feed`"),
        ("Status: Hidden", "`Status`"),
        ("visibility: private", "`visibility`"),
    ] {
        let blog = Blog::new("");
        blog.put("posts/a.md", post(front))
            .build()
            .has(&["posts/a.md", key]);
        lacks(&everything(&blog), &["Diary", "Inner words"]);
        blog.put(
            "posts/a.md",
            post(&format!("{front}\natom: {{skip: false}}")),
        )
        .build();
        assert_eq!(blog.titles(), ["Diary"]);
    }
}

#[test]
fn keys_that_only_look_alike_hide_nothing() {
    let blog = Blog::new("");
    let front = "hide: [navigation]\nhidden: false\nfeed: {title: x}\nstatus: published";
    blog.put("posts/a.md", post(front))
        .run(0, &["build", "--strict"]);
    assert_eq!(blog.titles(), ["Diary"]);
}

#[test]
fn a_default_of_the_site_counts_unless_the_post_overrides_it() {
    for (key, hiding, showing) in [("published", false, true), ("hidden", true, false)] {
        let config = format!("defaults: [{{scope: {{path: ''}}, values: {{{key}: {hiding}}}}}]");
        let blog = Blog::with(&[
            ("_config.yml", &config),
            ("_posts/2024-03-01-a.md", &post("")),
        ]);
        blog.put(
            "_posts/2024-03-01-b.md",
            format!("---\ntitle: B\n{key}: {showing}\n---\n"),
        );
        blog.build().has(&[&format!("`{key}` in _config.yml")]);
        assert_eq!(blog.titles(), ["B"]);
    }
    let blog = Blog::with(&[("_quarto.yml", ""), ("posts/_metadata.yml", "draft: true")]);
    blog.put("posts/a.md", post(""))
        .build()
        .has(&["`draft` in posts/_metadata.yml"]);
    assert!(blog.titles().is_empty());
}

#[test]
fn jekyll_feeds_excerpt_only_holds_for_a_post_and_for_the_site() {
    for (config, front) in [
        ("feed: {excerpt_only: true}", ""),
        ("", "feed: {excerpt_only: true}"),
    ] {
        let text = format!("---\ntitle: A\n{front}\n---\nOpening.\n\nInner words.");
        let blog = Blog::with(&[("_config.yml", config), ("_posts/2024-03-01-a.md", &text)]);
        blog.build().has(&["2024-03-01-a.md", "`excerpt_only`"]);
        has(&everything(&blog), &["Opening."]);
        lacks(&everything(&blog), &SECRETS);
    }
}

#[test]
fn jekyll_is_told_to_exclude_each_file_of_ours_that_it_would_publish() {
    let said = |config: &str| Blog::with(&[("_config.yml", config), ("src/x", "")]).build();
    said("").has(&["add atomgen.lock and atomgen.toml to `exclude`"]);
    said("exclude: [atomgen.toml]").has(&["add atomgen.lock to `exclude`"]);
    said("exclude: ['atomgen.*']").lacks(&["exclude"]);
    said("source: src").lacks(&["exclude"]);
}

#[test]
fn a_footnote_without_a_mark_is_shown_only_where_the_site_shows_it() {
    let locked = "<Encrypt password='p'>\n\nLocked[^b]\n\n</Encrypt>";
    let sites = [
        ("hugo", "", false),
        ("zola", "", true),
        ("none", locked, false),
    ];
    for (generator, more, is_shown) in sites {
        let blog = Blog::new(&format!("generator = '{generator}'\nposts = 'posts'"));
        let body = format!("Open[^a]\n\n{more}\n\n[^a]: Used\n\n[^b]: Spare");
        let said = blog.post("a", "", &body).build();
        let html = blog.content("a");
        assert!(html.contains("Used"), "{generator}");
        assert_eq!(html.contains("Spare"), is_shown, "{generator}");
        assert_eq!(said.text.contains("footnote"), !is_shown, "{generator}");
    }
}

#[test]
fn a_heading_that_the_page_may_not_show_is_no_title() {
    let wrappers = [
        ("{% comment %}", "{% endcomment %}", "a"),
        ("{% if false %}", "{% endif %}", "a"),
        ("<div hidden>", "</div>", "a"),
        ("{#", "#}", "a"),
        ("<div align=center>", "</div>", "Heading"),
    ];
    for (start, end, title) in wrappers {
        let text = format!("---\n---\nOpen.\n\n{start}\n\n# Heading\n\n{end}\n");
        let blog = Blog::with(&[("_posts/2024-03-01-a.md", &text)]);
        blog.build();
        assert_eq!(blog.titles(), [title], "{start}");
    }
}

#[test]
fn an_excerpt_runs_to_the_posts_own_separator() {
    let text = "---\ntitle: a\nexcerpt_separator: <!--end-->\nfeed: {excerpt_only: true}\n---\n\
                One.\n\nTwo.\n\n<!--end-->\n\nThree.";
    let blog = Blog::with(&[("_posts/2024-03-01-a.md", text)]);
    blog.build();
    let summary = blog.entry("a").summary.unwrap().value;
    assert!(summary.contains("Two.") && !everything(&blog).contains("Three."));
}

#[test]
fn a_locked_post_without_a_title_is_still_an_rss_item() {
    let blog = Blog::new("[feed]\nrss = 'rss.xml'");
    blog.post("a", "title: ''\npassword: x", "Text.").build();
    let description = "<description>https://blog.example/a/</description>";
    assert!(blog.read("public/rss.xml").contains(description));
}
