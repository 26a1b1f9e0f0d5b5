//! `atomgen build`: what it writes, removes and reports.

use crate::harness::{Blog, URL, has, lacks};

#[test]
fn entries_are_newest_first_and_ties_go_by_file() {
    let blog = Blog::new("");
    blog.post("b", "", "")
        .post("a", "", "")
        .post("old", "date: 2020-01-01\nupdated: 2025-01-01", "")
        .post("new", "date: 2024-03-01T12:30:00+02:00", "")
        .build();
    assert_eq!(blog.titles(), ["new", "a", "b", "old"]);
    assert_eq!(
        blog.feed_at("feed.atom").updated.to_rfc3339(),
        "2025-01-01T00:00:00+00:00"
    );
}

#[test]
fn a_new_post_rewrites_no_other_entry_document() {
    let blog = Blog::new("");
    blog.post("a", "", "Text").build();
    let report = blog
        .post("b", "date: 2024-05-05", "More")
        .run(0, &["build", "--format", "json"])
        .json();
    assert_eq!(
        report["written"],
        serde_json::json!([
            "public/entries/2024/b.atom",
            "public/feed.atom",
            "atomgen.lock"
        ])
    );
    has(
        &blog.read("public/entries/2024/a.atom"),
        &[
            "<source>",
            "<name>Site Author</name>",
            &format!("<id>{}</id>", blog.feed_at("feed.atom").id),
        ],
    );
}

#[test]
fn the_last_line_says_what_happened() {
    let blog = Blog::new("");
    blog.post("a", "", "").post("gone", "", "").build();
    blog.remove("posts/gone.md")
        .post("d", "draft: true", "")
        .post("f", "date: 2999-01-01", "");
    assert_eq!(
        blog.build().text,
        "note: posts/d.md: left out as a draft\nnote: posts/f.md: left out until its date has come\n\
         public/feed.atom: 1 entry from 1 post; 2 files written, 1 unchanged, 1 removed; 2 left out (1 draft, 1 future)\n"
    );
}

#[test]
fn an_error_shows_its_line_its_cause_and_its_mend() {
    assert_eq!(
        Blog::new("")
            .post("a", "date: 04/09/2024", "")
            .refuse()
            .text,
        "error[ambiguous-date]: posts/a.md:2:7: `04/09/2024` is ambiguous: it can be read as more than one day\n  |\n\
         2 | date: 04/09/2024\n  |       ^\n  help: write the full year first, then month and day, as in 2024-03-01\n\n"
    );
}

#[test]
fn faults_of_reading_and_of_rendering_come_in_one_run() {
    let blog = Blog::new("");
    blog.post("a", "date: soon", "")
        .post("b", "", &">".repeat(500))
        .post("c", "atom: {nope: 1}", "");
    blog.refuse()
        .has(&["posts/a.md:2", "posts/b.md:6", "posts/c.md:2"]);
}

#[test]
fn a_warning_that_repeats_is_folded_and_strict_makes_it_an_error() {
    let blog = Blog::new("");
    for number in 0..30 {
        blog.post(&format!("p{number}"), "", "{% mystery %}");
    }
    blog.run(1, &["build", "--strict"])
        .has(&["error[unknown-tag]"]);
    assert!(blog.output().is_empty());
    let said = blog.build();
    said.has(&["and 29 more like it, 30 in all"]);
    assert_eq!(said.text.matches("`mystery` is unknown").count(), 1);
}

#[test]
fn check_writes_nothing_and_notices_every_kind_of_staleness() {
    let blog = Blog::new("");
    blog.post("a", "", "Text")
        .run(1, &["build", "--check"])
        .has(&["would write public/feed.atom"]);
    assert!(blog.output().is_empty() && !blog.root.join(".atomgen").exists());
    for spoil in [
        "public/feed.atom",
        "public/entries/2024/a.atom",
        "public/entries/stray.atom",
    ] {
        blog.build();
        blog.run(0, &["build", "--check"]);
        blog.put(spoil, "x")
            .run(1, &["build", "--check"])
            .has(&[spoil]);
    }
    blog.build();
    blog.put(
        "atomgen.lock",
        blog.read("atomgen.lock").replace('\n', "\r\n"),
    )
    .run(0, &["build", "--check"]);
    blog.remove("atomgen.lock")
        .run(1, &["build", "--check"])
        .has(&["would write atomgen.lock"]);
}

#[test]
fn previews_leave_the_lock_alone_and_the_next_build_removes_them() {
    let blog = Blog::new("[feed]\nby = ['tag']");
    blog.post("a", "", "")
        .post(
            "secret",
            "draft: true\ntags: [secret]\ndate: 2021-01-01",
            "",
        )
        .post("later", "date: 2999-01-01", "")
        .build();
    blog.put(
        "_drafts/hidden.md",
        "---\ntitle: Hidden\ndate: 2024-01-01\n---\n",
    );
    let before = blog.output();
    blog.run(2, &["build", "--drafts"]).has(&["--output"]);
    blog.run(
        0,
        &[
            "build",
            "--drafts",
            "--output",
            "public",
            "--now",
            "3000-01-01",
            "--url",
            "http://localhost:4000/",
        ],
    );
    assert_eq!(blog.titles(), ["later", "a", "Hidden", "secret"]);
    assert_eq!(blog.entry("a").id, "tag:blog.example,2024-03-01:posts/a");
    assert_eq!(blog.entry("a").links[0].href, "http://localhost:4000/a/");
    assert_eq!(blog.output()["atomgen.lock"], before["atomgen.lock"]);
    blog.build();
    assert_eq!(blog.output(), before);
    lacks(&format!("{before:?}"), &["secret", "later", "idden"]);
    assert!(!blog.root.join("public/entries/2021").exists());
}

#[test]
fn source_date_epoch_replaces_the_clock_and_now_replaces_that() {
    let mut blog = Blog::new("");
    blog.env.push(("SOURCE_DATE_EPOCH", "1600000000".into()));
    blog.post("a", "", "").build();
    assert!(blog.titles().is_empty());
    blog.run(0, &["build", "--now", "2024-03-01T10:00:00Z"]);
    assert_eq!(blog.titles(), ["a"]);
    blog.env.push(("SOURCE_DATE_EPOCH", "noon".into()));
    blog.run(2, &["build"]).has(&["SOURCE_DATE_EPOCH"]);
}

#[test]
fn only_its_own_files_are_removed() {
    let blog = Blog::new("");
    let others = [
        "public/other.atom",
        "public/entries/notes.txt",
        "public/feeds/mine.atom",
        "public/tags/x.atom",
    ];
    for path in others {
        blog.put(path, "<feed/>");
    }
    blog.put("public/feeds/tag/old.atom", "x")
        .run(0, &["build"]);
    assert!(
        others.iter().all(|path| blog.root.join(path).exists())
            && !blog.root.join("public/feeds/tag").exists()
    );
}

#[test]
fn faults_in_the_configuration_are_placed_and_get_suggestions() {
    let blog = Blog::new(
        "timezone = 'Mars/Olympus'\n[feed]\ncontnet = 'html'\ncontent = 'xhtm'\nlimit = -1\npath = '../up.atom'\n[idz]",
    );
    blog.refuse().has(&[
        "atomgen.toml:6",
        "atomgen.toml:8",
        "did you mean `content`?",
        "did you mean `xhtml`?",
        "atomgen.toml:10",
        "atomgen.toml:11",
        "did you mean `ids`?",
    ]);
    blog.put("atomgen.toml", "")
        .run(1, &["build", "--url", URL])
        .has(&["`url` and `title` are not set"]);
}

#[test]
fn a_missing_post_folder_is_an_error_and_deletes_nothing() {
    let blog = Blog::new("posts = 'posts'");
    blog.post("a", "", "").build();
    std::fs::rename(blog.root.join("posts"), blog.root.join("articles")).unwrap();
    blog.refuse().has(&["no-posts-folder"]);
}

#[test]
fn no_author_is_ever_invented() {
    let blog = Blog::new("");
    blog.put("atomgen.toml", format!("url = '{URL}'\ntitle = 'T'"))
        .post("a", "", "")
        .refuse()
        .has(&["posts/a.md:1", "no author"]);
    blog.post("a", "author: Own Name <own@blog.example>", "")
        .build();
    assert_eq!(
        (
            blog.entry("a").authors[0].name.as_str(),
            blog.entry("a").authors[0].email()
        ),
        ("Own Name", Some("own@blog.example"))
    );
}

#[test]
fn a_blank_title_for_the_feed_is_named() {
    let blog = Blog::new("");
    blog.put(
        "atomgen.toml",
        "url = 'https://blog.example/'\ntitle = ' '\nauthor = 'A'",
    )
    .post("a", "", "");
    blog.build().has(&["title is blank", "atomgen.toml:2"]);
}
