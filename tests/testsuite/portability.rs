//! What differs between Linux, macOS, Windows and GitHub Pages.

use std::collections::BTreeSet;

use crate::harness::{Blog, has, lacks};

#[test]
fn a_post_folder_may_be_an_absolute_path_in_the_site() {
    let blog = Blog::new("");
    let folder = serde_json::json!(blog.root.join("posts"));
    blog.configure(&format!("posts = {folder}"));
    blog.post("a", "", "").build();
    assert_eq!(blog.titles(), ["a"]);
}

#[test]
fn the_preview_is_named_by_an_ordinary_path() {
    let blog = Blog::new("");
    let said = blog.post("a", "", "").run(0, &["preview", "--no-open"]);
    has(&said.stdout, &["preview.html"]);
    lacks(&said.stdout, &[r"\\?\"]);
}

#[test]
fn half_the_address_of_a_project_site_mints_no_id() {
    let site = |file: &str, settings: &str, repository: &str| {
        let blog = Blog::empty();
        let post = "---\ntitle: A\ndate: 2024-01-01\nauthor: A\n---\n";
        blog.put(file, format!("title: T\n{settings}"))
            .put("_posts/2024-01-01-a.md", post)
            .put("content/posts/a.md", post);
        blog.git(&["init"]);
        let remote = format!("https://github.com/writer/{repository}");
        blog.git(&["remote", "add", "origin", &remote]);
        blog
    };
    let (host, fault) = ("url: https://writer.github.io\n", "half-address");
    let jekyll = site("_config.yml", host, "notes");
    let said = jekyll.refuse();
    said.has(&[fault, "_config.yml:2", "https://writer.github.io/notes/"]);
    jekyll.put("atomgen.toml", "url = 'https://writer.github.io'");
    jekyll.build().lacks(&[fault]);
    let said = jekyll.remove("atomgen.toml").build();
    said.has(&["warning[half-address]"]);

    let whole = site("_config.yml", &format!("{host}baseurl: /notes"), "notes");
    whole.build().lacks(&[fault]);
    let own = site("_config.yml", host, "writer.github.io");
    own.build().lacks(&[fault]);

    let hugo = site("hugo.yaml", "baseURL: https://writer.github.io/", "notes");
    hugo.run(1, &["build", "--check"]).lacks(&[fault]);
    hugo.put(
        ".github/workflows/hugo.yml",
        "uses: actions/deploy-pages@v5",
    );
    hugo.refuse().has(&[fault]);
}

#[test]
fn a_text_enclosure_is_measured_as_git_stores_it() {
    let blog = Blog::new("[link_extensions]\nhashes = ['sha256']");
    let (unix, windows) = ("one\ntwo\n", "one\r\ntwo\r\n");
    blog.post("a", "atom: {enclosures: [/talk.vtt]}", "")
        .put("static/talk.vtt", unix)
        .build();
    let expected = blog.output();
    has(&expected["feed.atom"], &["length=\"8\"", "sha256="]);

    blog.git(&["init"]);
    blog.put("static/talk.vtt", windows).build();
    has(&blog.read("public/feed.atom"), &["length=\"10\""]);
    blog.git(&["config", "core.autocrlf", "true"]);
    blog.build();
    assert_eq!(blog.read("public/feed.atom"), expected["feed.atom"]);

    blog.commit_all();
    // For an edit that is not staged, the hook gets a copy from git, with Windows line ends.
    for on_disk in [windows, unix, "not staged"] {
        blog.put("static/talk.vtt", on_disk)
            .run(0, &["hook", "run"]);
        assert_eq!(blog.read("public/feed.atom"), expected["feed.atom"]);
    }
}

#[test]
fn a_file_that_was_committed_with_carriage_returns_keeps_them() {
    let blog = Blog::new("");
    blog.git(&["init"]);
    blog.post("a", "atom: {enclosures: [/talk.vtt]}", "")
        .put("static/talk.vtt", "one\r\ntwo\r\n")
        .commit_all();
    blog.git(&["config", "core.autocrlf", "true"]);
    blog.build();
    has(&blog.read("public/feed.atom"), &["length=\"10\""]);
}

#[test]
fn no_two_files_are_one_on_a_disk_that_ignores_case() {
    let blog = Blog::new("[feed]\nby = ['tag']");
    let slugs = ["Tide", "tide", "straße", "strasse", "ς", "σ", "ſ", "s"];
    for (number, slug) in slugs.iter().enumerate() {
        let front = format!("slug: {slug}\ntags: [{slug}]");
        blog.post(&number.to_string(), &front, "");
    }
    blog.build();
    let folded: BTreeSet<String> = blog
        .output()
        .keys()
        .map(|name| name.to_uppercase())
        .collect();
    let in_folder = |folder| {
        folded
            .iter()
            .filter(|name| name.starts_with(folder))
            .count()
    };
    assert_eq!(in_folder("ENTRIES/"), slugs.len());
    assert_eq!(in_folder("FEEDS/TAG/"), slugs.len());
}
