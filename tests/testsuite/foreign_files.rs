//! Files that are not atomgen's: in the output folder, and outside the site.

use crate::harness::{Blog, has, lacks};

const OTHER_ATOM: &str = "<feed xmlns='http://www.w3.org/2005/Atom'><title>Theirs</title></feed>";

fn blog(settings: &str) -> Blog {
    let blog = Blog::new(settings);
    blog.post("a", "tags: [tea]", "Text.");
    blog
}

#[test]
fn a_file_in_the_place_of_one_of_ours_stays_and_is_named() {
    #[rustfmt::skip]
    let cases = [
        ("by = ['tag']", "feeds.opml", "<opml><body><outline text='A friend'/></body></opml>"),
        ("json = 'index.json'", "index.json", r#"[{"title": "a", "words": "Text."}]"#),
        ("rss = 'sitemap.xml'", "sitemap.xml", "<?xml version='1.0'?><urlset/>"),
        ("page = true", "feed.html", "<!doctype html><h1>What I read</h1>"),
        ("by = ['tag']\npaths.tag = 't/{slug}/index.html'", "t/tea/index.html", "<h1>Tea</h1>"),
        ("by = ['tag']", "feeds/tag/tea.atom", OTHER_ATOM),
    ];
    for (settings, path, text) in cases {
        let (blog, path) = (
            blog(&format!("[feed]\n{settings}")),
            format!("public/{path}"),
        );
        let said = blog.put(&path, text).run(0, &["build"]);
        said.has(&["warning", "did not write this file", &path]);
        blog.run(0, &["build", "--check"]);
        blog.run(1, &["build", "--strict"]);
        blog.configure("").run(0, &["build"]);
        assert_eq!(blog.read(&path), text);
    }
}

#[test]
fn a_main_feed_that_would_replace_the_home_page_is_an_error() {
    let blog = blog("[feed]\npath = 'index.html'");
    blog.put("public/index.html", "<h1>Home</h1>");
    blog.refuse().has(&["foreign-file", "public/index.html"]);
}

#[test]
fn a_feed_at_a_path_that_the_settings_name_is_replaced() {
    let blog = blog("[feed]\nrss = 'index.xml'\njson = 'feed.json'");
    let items = r#"{"id": "old"},"#.repeat(1000);
    let json =
        format!(r#"{{"items": [{items}{{}}], "version": "https://jsonfeed.org/version/1"}}"#);
    blog.put("public/feed.json", json)
        .put("public/index.xml", "<rss><channel/></rss>")
        .put("public/feed.atom", OTHER_ATOM);
    blog.build().lacks(&["foreign-file"]);
    for path in ["feed.json", "index.xml", "feed.atom"] {
        has(&blog.read(&format!("public/{path}")), &["Text."]);
    }
}

#[test]
fn in_our_folders_only_our_documents_are_removed() {
    let blog = blog("");
    blog.put("public/entries/feed.atom", OTHER_ATOM)
        .run(0, &["build"]);
    let said = blog.remove("posts/a.md").run(0, &["build"]);
    said.has(&["note", "public/entries/feed.atom"]);
    assert_eq!(blog.read("public/entries/feed.atom"), OTHER_ATOM);
    assert!(!blog.root.join("public/entries/2024").exists());
}

#[test]
fn a_damaged_file_of_ours_is_mended() {
    let blog = blog("[feed]\nby = ['tag']");
    blog.build();
    let right = blog.output();
    let conflict = right["entries/2024/a.atom"].replacen("  <id>", "<<<<<<< HEAD\n  <id>", 1);
    blog.put("public/entries/2024/a.atom", conflict)
        .put("public/feeds.opml", "\0\0")
        .put("public/feeds/tag/tea.atom", "damaged");
    blog.build().lacks(&["foreign-file"]);
    assert_eq!(blog.output(), right);
}

#[test]
fn a_page_from_the_users_template_stays_ours_when_the_template_changes() {
    let blog = blog("[feed]\npage = true\n[templates]\npage = 'page.html'");
    // As version 0.1.0 wrote it.
    blog.put("public/feed.html", "<h1>Follow Old Notes</h1>\n");
    for heading in ["<h1>Follow", "<h2>Read"] {
        blog.put("page.html", format!("{heading} {{{{ site.title }}}}"));
        blog.build().lacks(&["foreign-file"]);
        has(&blog.read("public/feed.html"), &[heading, " Notes"]);
        lacks(&blog.read("public/feed.html"), &["Old"]);
    }
}

#[test]
fn a_template_that_is_published_is_a_plain_file_of_the_site() {
    for (key, path) in [
        ("entry", "../secret"),
        ("entry", ".env"),
        ("page", ".git/config"),
    ] {
        let blog = blog(&format!("[templates]\n{key} = '{path}'"));
        let said = blog.put(path, "TOKEN").refuse();
        said.has(&["outside-site"]).lacks(&["TOKEN"]);
    }
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::symlink;

    use super::*;
    use crate::harness::files_in;

    #[test]
    fn no_feed_is_written_or_removed_through_a_link_that_leaves_the_output() {
        let blog = blog("[feed]\nrss = 'notes/all/rss.xml'");
        blog.build();
        let elsewhere = blog.root.join("elsewhere");
        std::fs::rename(blog.root.join("public/notes"), &elsewhere).unwrap();
        symlink(&elsewhere, blog.root.join("public/notes")).unwrap();
        let before = files_in(&elsewhere);
        let said = blog.post("b", "", "More.").refuse();
        said.has(&["linked-output", "public/notes"]);
        blog.configure("").build();
        assert_eq!(files_in(&elsewhere), before);
    }

    #[test]
    fn a_post_that_is_a_link_leads_to_no_hidden_file() {
        for (link, target) in [
            ("posts/2024-01-01-p.md", "../.env"),
            ("posts/more", "../.notes"),
        ] {
            let blog = blog("");
            blog.put(".env", "TOKEN")
                .put(".notes/2024-01-01-q.md", "TOKEN");
            symlink(target, blog.root.join(link)).unwrap();
            blog.refuse().has(&["outside-site", link]);
        }
    }

    #[test]
    fn a_template_that_is_a_link_stays_in_the_site() {
        let blog = blog("[templates]\nentry = 'entry.html'");
        symlink("../secret", blog.root.join("entry.html")).unwrap();
        blog.put("../secret", "TOKEN")
            .refuse()
            .has(&["outside-site"]);
    }
}
