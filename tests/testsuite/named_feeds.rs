//! Which posts each feed picks, in which order, and at which address.

use crate::harness::{Blog, has, lacks};

fn titles(blog: &Blog, path: &str) -> String {
    let entries = blog.feed_at(path).entries;
    entries.into_iter().map(|entry| entry.title.value).collect()
}

fn four_posts(settings: &str) -> Blog {
    let blog = Blog::new(settings);
    blog.post("notes/a", "title: a\ndate: 2024-01-04\ntags: [Tea]", "")
        .post(
            "notes-2/b",
            "title: b\ndate: 2024-01-03\ntags: [tea, Quiet]\nlang: de-AT",
            "",
        )
        .post("c", "date: 2024-01-02\nauthor: Ann Lee\nlang: den", "")
        .post(
            "notes/deep/d",
            "title: d\ndate: 2024-01-01\nupdated: 2024-02-01",
            "",
        );
    blog
}

#[test]
fn a_named_feed_takes_the_posts_that_match_all_of_its_keys() {
    let cases = [
        ("", "abcd"),
        ("folders = ['./posts/notes/']", "ad"),
        ("folders = ['posts/notes/deep', 'posts/notes-2']", "bd"),
        ("tags = ['TEA']", "ab"),
        ("tags = 'tea'\nexclude_tags = ['quiet']", "a"),
        ("tags = ['tea']\nfolders = ['posts/notes']", "a"),
        ("authors = ['ann']", "c"),
        ("authors = ['site author']", "abd"),
        ("languages = ['de']", "b"),
        ("order = 'updated'\nlimit = 2", "da"),
    ];
    let mut settings = "people.ann = 'Ann Lee'\n[feed]\nexclude_tags = ['quiet']\n".to_owned();
    for (number, (keys, _)) in cases.iter().enumerate() {
        settings += &format!("[[feeds]]\npath = '{number}.atom'\n{keys}\n");
    }
    let blog = four_posts(&settings);
    blog.build().lacks(&["warning"]);
    assert_eq!(titles(&blog, "feed.atom"), "acd");
    for (number, (keys, expected)) in cases.into_iter().enumerate() {
        assert_eq!(titles(&blog, &format!("{number}.atom")), expected, "{keys}");
    }
}

#[test]
fn a_named_feed_takes_the_main_feeds_values_and_is_listed() {
    let blog = four_posts(
        "[feed]\nlimit = 1\norder = 'updated'\npage = true\nrss = 'rss.xml'\n\
         [[feeds]]\npath = 'n/atom.xml'\njson = 'n/feed.json'\ntitle = 'Q & A'",
    );
    blog.build();
    assert_eq!(titles(&blog, "n/atom.xml"), "d");
    for list in ["public/feeds.opml", "public/feed.html"] {
        has(
            &blog.read(list),
            &["Q &amp; A", "https://blog.example/n/atom.xml"],
        );
    }
    has(
        &blog.read("public/feed.html"),
        &["/n/feed.json", "/rss.xml"],
    );
}

#[test]
fn excluded_posts_stay_out_of_the_archives_and_the_preview() {
    let blog = four_posts("[feed]\nlimit = 2\narchives = true\nexclude_tags = ['quiet']");
    blog.build();
    assert_eq!(titles(&blog, "feeds/archive/1.atom"), "cd");
    blog.run(0, &["preview", "--no-open"]).has(&["2 entries"]);
    lacks(&blog.read(".atomgen/preview.html"), &["/b/"]);
}

#[test]
fn a_named_feeds_id_outlasts_its_title_its_posts_and_the_domain() {
    let blog = four_posts("[[feeds]]\npath = 'n.xml'");
    blog.build();
    let id = blog.feed_at("n.xml").id;
    let changed = "[[feeds]]\npath = 'n.xml'\ntitle = 'New'\ntags = ['tea']";
    blog.move_to("https://new.example/", changed).build();
    assert_eq!(blog.feed_at("n.xml").id, id);
    assert_ne!(blog.feed_at("feed.atom").id, id);
}

#[test]
fn adopt_gives_each_old_feeds_id_to_the_feed_at_its_address() {
    let blog = four_posts(
        "[feed]\nby = ['tag']\npaths.tag = 'tags/{slug}/atom.xml'\n\
         [[feeds]]\npath = 'notes/index.xml'",
    );
    for (name, address) in [
        ("n", "notes/"),
        ("t", "tags/tea/atom.xml"),
        ("m", "feed.atom"),
    ] {
        let feed = format!(
            "<feed xmlns='http://www.w3.org/2005/Atom'><id>urn:x:{name}</id>\
             <link rel='self' href='https://blog.example/{address}'/>\
             <entry><id>urn:x:a</id><link href='https://blog.example/a/'/></entry></feed>"
        );
        blog.put(name, feed);
    }
    blog.run(0, &["adopt", "n", "t", "m"])
        .lacks(&["warning", "path ="]);
    blog.build();
    let ids = ["notes/index.xml", "tags/tea/atom.xml", "feed.atom"].map(|at| blog.feed_at(at).id);
    assert_eq!(ids, ["urn:x:n", "urn:x:t", "urn:x:m"]);
}

#[test]
fn a_feed_that_picks_nothing_is_written_with_a_warning() {
    let blog = four_posts("[[feeds]]\npath = 'n.xml'\nfolders = ['notes']");
    blog.build()
        .has(&["empty-feed", "atomgen.toml:7", "`n.xml`"]);
    assert_eq!(titles(&blog, "n.xml"), "");
}

#[test]
fn a_path_that_is_taken_or_cannot_be_published_is_an_error() {
    for (settings, said) in [
        ("[[feeds]]\npath = 'Feed.atom'", "path-taken"),
        (
            "[[feeds]]\npath = 'a'\n[[feeds]]\npath = 'a/b.xml'",
            "path-taken",
        ),
        ("[feed]\nrss = 'a'\njson = 'a'", "path-taken"),
        ("[feed]\nrss = '../a'", "cannot be published"),
        (
            "[[feeds]]\npath = 'entries/a.atom'",
            "needed for another file",
        ),
        ("[[feeds]]\ntitle = 'T'", "`path`"),
        ("[feed]\nby = ['tag']\npaths.tag = 'tag.xml'", "{slug}"),
        (
            "[feed]\nby = ['tag']\npaths.tag = '{slug}.xml'\nrss = 'tea.xml'",
            "path-taken",
        ),
    ] {
        four_posts(settings).refuse().has(&["atomgen.toml", said]);
    }
}

#[test]
fn a_feed_that_is_no_longer_configured_leaves_the_output_and_the_commit() {
    let blog = four_posts("[[feeds]]\npath = 'n/atom.xml'\nrss = 'n/rss.xml'");
    blog.git(&["init"]);
    blog.run(0, &["hook", "install"]);
    blog.commit_all();
    has(
        &blog.git(&["ls-files"]),
        &["n/atom.xml", "n/rss.xml", "feeds.opml"],
    );
    blog.configure("").build();
    assert!(!blog.root.join("public/n").exists());
    blog.git(&["commit", "-m", "Fewer", "atomgen.toml"]);
    lacks(
        &blog.git(&["ls-tree", "-r", "HEAD"]),
        &["public/n/", "feeds.opml"],
    );
}

#[test]
fn spellings_of_a_tag_that_share_an_address_share_a_feed() {
    let settings = "[feed]\nby = ['tag', 'author']\n\
        paths = { tag = 'tags/{slug}/index.xml', author = 'by/{slug}.xml' }";
    let blog = four_posts(settings);
    blog.post("e", "tags: ['..', con, Old]", "").build();
    assert_eq!(titles(&blog, "tags/tea/index.xml"), "ab");
    assert_eq!(titles(&blog, "by/ann-lee.xml"), "c");
    let tag_feeds = || {
        blog.output()
            .into_keys()
            .filter(|name| name.starts_with("tags/"))
    };
    assert_eq!(tag_feeds().count(), 5);
    blog.post("e", "", "").build();
    assert_eq!(
        Vec::from_iter(tag_feeds()),
        ["tags/quiet/index.xml", "tags/tea/index.xml"]
    );
}

#[test]
fn no_feeds_time_goes_back_when_its_newest_post_is_deleted() {
    let blog = four_posts("[feed]\nby = ['tag']\n[[feeds]]\npath = 'n.xml'\ntags = ['tea']");
    blog.remove("posts/notes/deep/d.md")
        .post("notes/a", "date: 2024-01-04\ntags: [tea]", "");
    blog.build();
    blog.remove("posts/notes/a.md")
        .run(0, &["build", "--now", "2024-06-01"]);
    blog.run(0, &["build", "--check"]);
    for path in ["feed.atom", "n.xml", "feeds/tag/tea.atom"] {
        assert_eq!(
            blog.feed_at(path).updated.to_rfc3339(),
            "2024-06-01T00:00:00+00:00"
        );
    }
}

#[test]
fn posts_of_one_time_stand_as_their_generator_lists_them() {
    for (config, folder, expected) in [
        ("_config.yml", "_posts", "XZY"),
        ("hugo.toml", "content/posts", "ZXY"),
        ("README", "posts", "YZX"),
    ] {
        let blog = Blog::with(&[(config, "")]);
        for (name, front) in [
            ("a", "title: Y"),
            ("b", "title: Z\nweight: 1"),
            ("c", "title: X"),
        ] {
            let text = format!("---\n{front}\ndate: 2024-03-01\n---\n");
            blog.put(&format!("{folder}/2024-03-01-{name}.md"), text);
        }
        blog.build();
        assert_eq!(titles(&blog, "feed.atom"), expected, "{config}");
    }
}

/// A site of the generator that `config` is for, with these settings under `[feed]`.
fn generated(config: (&str, &str), feed: &str) -> Blog {
    let blog = Blog::with(&[config]);
    let settings = blog.read("atomgen.toml");
    blog.put("atomgen.toml", format!("{settings}\n{feed}"));
    blog
}

#[test]
fn a_tags_slug_is_its_generators() {
    let renaming = (
        "_config.yml",
        "tag_map: {Café C++: C Plus}\nfilename_case: 1",
    );
    for (config, folder, slug) in [
        (("hugo.toml", ""), "content/posts", "café-c++"),
        (("zola.toml", ""), "content", "cafe-c"),
        (
            ("zola.toml", "slugify.taxonomies = 'safe'"),
            "content",
            "Café C++",
        ),
        (("_config.yml", ""), "source/_posts", "Cafe-C"),
        (renaming, "source/_posts", "c-plus"),
        (("pelicanconf.py", ""), "content", "cafe-c"),
        (("_config.yml", ""), "_posts", "café-c"),
    ] {
        let blog = generated(config, "by = ['tag']\npaths.tag = 't/{slug}.xml'");
        let text = "---\ntitle: a\ndate: 2024-03-01\ntags: [Café C++]\n---\n";
        blog.put(&format!("{folder}/2024-03-01-a.md"), text).build();
        assert!(
            blog.output().contains_key(&format!("t/{slug}.xml")),
            "{slug}"
        );
    }
}

#[test]
fn a_languages_feed_has_that_languages_title_and_folder() {
    let hugo = "[languages.de]\ntitle = 'Notizen'\nlocale = 'de_AT'\nparams.description = 'Kurz'";
    let zola = "[languages.de]\ntitle = 'Notizen'\ndescription = 'Kurz'";
    let feeds = "by = ['language']\npaths.language = '{slug}/atom.xml'\n\
        [[feeds]]\npath = 'named.xml'\nlanguages = ['de']";
    for config in [("hugo.toml", hugo), ("zola.toml", zola)] {
        let blog = generated(config, feeds);
        blog.put(
            "content/posts/a.de.md",
            "---\ntitle: a\ndate: 2024-03-01\n---\n",
        )
        .build();
        for path in ["de/atom.xml", "named.xml"] {
            let feed = blog.feed_at(path);
            assert_eq!(
                [feed.title.value, feed.subtitle.unwrap().value],
                ["Notizen", "Kurz"]
            );
        }
    }
}

#[test]
fn the_feeds_that_hugo_would_overwrite_get_one_warning() {
    let said = |hugo: &str| {
        let settings = "url = 'https://blog.example'\ntitle = 'T'\nauthor = 'A'\n\
            [feed]\nrss = 'index.xml'\nby = ['tag']\npaths.tag = 'tags/{slug}/index.xml'\n\
            [[feeds]]\npath = 'notes/index.xml'\n[[feeds]]\npath = 'planet/index.xml'";
        let post = (
            "content/notes/a.md",
            "---\ntitle: a\ndate: 2024-03-01\n---\n",
        );
        Blog::with(&[("hugo.toml", hugo), ("atomgen.toml", settings), post]).build()
    };
    said("").has(&["writes index.xml and notes/index.xml and tags/{slug}/index.xml, and"]);
    said("outputs = { home = ['html'], term = ['html'] }").has(&["writes notes/index.xml, and"]);
    said("disableKinds = ['rss']").lacks(&["warning"]);
}

#[test]
fn pelican_is_told_to_copy_every_feed() {
    let settings = "url = 'https://blog.example'\ntitle = 'T'\n\
        [feed]\nrss = 'rss.xml'\nby = ['tag']\npaths.tag = 'tag/{slug}.xml'";
    let config = ("pelicanconf.py", "STATIC_PATHS = ['feed.atom']");
    let blog = Blog::with(&[config, ("atomgen.toml", settings), ("content/x", "")]);
    blog.build()
        .has(&[r#""feed.atom", "rss.xml", "tag", "entries""#]);
}
