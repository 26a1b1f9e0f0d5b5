//! The cache that spares rendering the posts that are in no feed.

use xxhash_rust::xxh3::xxh3_128;

use crate::harness::Blog;

/// Alters the end of a post's Entry Document, and the hash that the cache has for it to match.
/// Only a build that does not render the post leaves that alone. Both files are then put back.
fn is_served_from_cache(blog: &Blog, name: &str) -> bool {
    let hash_of_body = |document: &str| {
        let start = document.find("  <summary").or(document.find("  <content"));
        xxh3_128(&document.as_bytes()[start.unwrap()..]).to_le_bytes()
    };
    let path = format!("public/entries/2024/{name}.atom");
    let document = blog.read(&path);
    let altered = document.replace("</entry>\n", "</entry> ");
    let cache = std::fs::read(blog.root.join(".atomgen/bodies")).unwrap_or_default();
    let mut altered_cache = cache.clone();
    if let Some(at) = memchr::memmem::find(&cache, &hash_of_body(&document)) {
        altered_cache[at..at + 16].copy_from_slice(&hash_of_body(&altered));
    }
    blog.put(&path, &altered)
        .put(".atomgen/bodies", altered_cache)
        .build();
    let is_left_alone = blog.read(&path) == altered;
    blog.put(&path, document).put(".atomgen/bodies", cache);
    is_left_alone
}

#[test]
fn only_a_body_that_depends_on_nothing_else_comes_from_the_cache() {
    let blog = Blog::new("[feed]\nlimit = 1");
    blog.post("new", "date: 2024-12-01", "In the feed")
        .post("plain", "", "Words")
        .post("linking", "", "[p](plain.md)")
        .post("warned", "", "<!-- open")
        .build();
    let names = ["plain", "new", "linking", "warned"];
    let served = names.map(|name| is_served_from_cache(&blog, name));
    assert_eq!(served, [true, false, false, false]);
}

#[test]
fn the_cache_never_changes_a_result() {
    let blog = Blog::new("[feed]\nlimit = 1");
    blog.post("new", "date: 2025-01-01", "")
        .post("target", "", "")
        .post("linking", "", "[t](target.md)")
        .post("warned", "", "<!-- open");
    let changes: [fn(&Blog) -> &Blog; 9] = [
        |blog| blog.post("a", "", "Some $x$ <b>y</b>[^1]\n\n[^1]: Note"),
        |blog| blog.post("a", "math: true", "Some $x$ [i](i/)"),
        |blog| blog.post("a", "", "Some $x$ [i](i/)"),
        |blog| blog.post("a", "summary: S\ntags: [t]", "Some $x$ [i](i/)"),
        |blog| blog.post("a", "summary: S\ntags: [t]", "    Some $x$ [i](i/)"),
        |blog| blog.post("target", "slug: moved", ""),
        |blog| blog.configure("[feed]\nlimit = 1\ncontent = 'xhtml'"),
        |blog| {
            blog.put(
                "public/entries/2024/a.atom",
                blog.read("public/entries/2024/a.atom")
                    .replace("Some", "None"),
            )
        },
        |blog| blog.put(".atomgen/bodies", [0xff; 100]),
    ];
    for change in changes {
        change(&blog).build().has(&["unclosed-html"]);
        let cached = blog.output();
        std::fs::remove_dir_all(blog.root.join(".atomgen")).unwrap();
        blog.build().has(&["0 files written"]);
        assert_eq!(blog.output(), cached);
        assert!(is_served_from_cache(&blog, "a"));
    }
}

#[test]
fn a_change_of_title_or_language_reaches_a_cached_body() {
    let blog = Blog::new("[feed]\nlimit = 1");
    blog.post("new", "date: 2024-12-01", "");
    let document = |front| {
        blog.post("a", front, "# Tea\n\nWords").build();
        blog.read("public/entries/2024/a.atom")
    };
    assert!(document("title: Other").contains("&lt;h1"));
    assert!(!document("title: Tea").contains("&lt;h1"));
    assert!(document("title: Tea\nlang: ar").contains("rtl"));
    assert!(!document("title: Tea").contains("rtl"));
}
