//! What can be known of a post is right, and what is guessed is said.

use std::fs;

use crate::harness::{Blog, has, lacks};

const POST: &str = "---\ntitle: A\ndate: 2024-03-01\n---\nText.";

#[test]
fn each_link_beside_an_unknown_generator_is_a_guess_until_a_rule_is_set() {
    for (file, text, name) in [
        ("mkdocs.yml", "", "MkDocs"),
        ("docs/.vitepress/config.mts", "", "VitePress"),
        ("conf.py", "BLOG_TITLE = 'x'", "Nikola"),
        (
            "package.json",
            "{\"dependencies\": {\"next\": \"15\"}}",
            "Next.js",
        ),
    ] {
        let blog = Blog::with(&[(file, text)]);
        blog.post("a", "", "One.")
            .post("b", "", "Two.")
            .post("c", "permalink: /c/", "Three.");
        let report = blog
            .run(0, &["build", "--format", "json"])
            .has(&[name, "--built"])
            .json();
        let findings = report["diagnostics"].as_array().unwrap().iter();
        let guessed = findings.filter(|found| found["code"] == "guessed-link");
        let files: Vec<_> = guessed
            .map(|found| found["file"].as_str().unwrap())
            .collect();
        assert_eq!(files, ["posts/a.md", "posts/b.md"]);
        blog.configure("").run(0, &["build", "--strict"]);
    }
}

#[test]
fn gatsbys_path_is_the_address() {
    let blog = Blog::with(&[("gatsby-config.js", "")]);
    blog.post("a", "path: /tea", "")
        .run(0, &["build", "--strict"]);
    assert_eq!(blog.pages(), ["/tea"]);
}

#[test]
fn a_day_that_depends_on_an_unstated_zone_is_warned_of() {
    for (config, date, is_guess) in [
        ("", "2024-03-01 22:30:00 -0400", true),
        ("", "2024-03-01 23:30:00", true),
        ("", "2024-03-01 12:00:00 -0400", false),
        ("", "2024-03-01", false),
        ("", "2024-03-01 00:30:00 -0400", true),
        ("", "2024-07-01 00:30:00 -0400", false),
        (
            "timezone: America/New_York",
            "2024-03-01 22:30:00 -0400",
            false,
        ),
        ("permalink: /:title/", "2024-03-01 22:30:00 -0400", false),
    ] {
        let text = format!("---\ntitle: A\ndate: {date}\n---\n");
        let blog = Blog::with(&[("_config.yml", config), ("_posts/2024-03-01-a.md", &text)]);
        assert_eq!(
            blog.build().text.contains("guessed-day"),
            is_guess,
            "{config} {date}"
        );
    }
}

#[test]
fn a_generators_placeholder_address_is_warned_of_and_ones_own_is_not() {
    let blog = Blog::with(&[("content/a.md", POST)]);
    blog.put(
        "hugo.toml",
        "baseURL = 'http://www.example.com/'\ntitle = 'T'",
    );
    blog.run(0, &["build", "--strict"]);
    blog.put("atomgen.toml", "author = 'W'\noutput = 'public'");
    blog.build()
        .has(&["placeholder-url", "hugo.toml:1", "`url`"]);
}

#[test]
fn a_query_in_a_rule_stays_a_query_and_slashes_are_single() {
    let blog = Blog::with(&[("posts/a&b.md", POST)]);
    let settings = "url = 'https://blog.example/'\ntitle = 'T'\nauthor = 'W'\n";
    blog.put(
        "atomgen.toml",
        format!("{settings}permalink = '/read.php?y={{year}}&p={{slug}}'"),
    );
    blog.build();
    assert_eq!(blog.pages(), ["/read.php?y=2024&p=a%26b"]);
    blog.put("atomgen.toml", settings)
        .post("a&b", "slug: /x//y/", "")
        .build();
    assert_eq!(blog.pages(), ["/2024/03/01/x/y/"]);
}

#[test]
fn permalink_false_is_the_usual_rule_in_jekyll() {
    let blog = Blog::with(&[(
        "_posts/2024-03-01-a.md",
        "---\ntitle: A\npermalink: false\n---\n",
    )]);
    blog.build();
    assert_eq!(blog.pages(), ["/2024/03/01/a.html"]);
}

#[test]
fn only_a_heading_for_the_whole_text_is_a_title() {
    for (front, body, title) in [
        ("", "# Tea\n\n# More", "Tea"),
        ("", "## Tea\n\n### Part", "Tea"),
        (
            "",
            "![](https://o.example/a.png)\n\n# Tea\n\n## Part",
            "Tea",
        ),
        ("", "Intro.\n\n## Thanks", "my notes"),
        ("", "## Intro\n\n## Thanks", "my notes"),
        ("", "Intro.\n\n# One\n\n# Two", "my notes"),
        ("title:", "Text.", "my notes"),
        ("title: ''", "Text.", ""),
    ] {
        let blog = Blog::new("");
        let said = blog
            .put(
                "posts/2024-03-01-my-notes.md",
                format!("---\n{front}\n---\n{body}"),
            )
            .build();
        assert_eq!(blog.titles(), [title], "{body}");
        assert_eq!(said.text.contains("no-title"), title == "my notes");
    }
}

#[test]
fn a_readme_is_a_post_only_with_a_date_and_a_name_like_it_always() {
    let blog = Blog::new("");
    blog.put("posts/README.zh-CN.md", "# 说明")
        .put("posts/2024-01-01-x/README.md", "# Data");
    blog.post("readme", "", "One.")
        .put("posts/2024/01/02/readme.first.md", "# First");
    blog.run(0, &["build", "--strict"]).has(&["0 left out"]);
    assert_eq!(blog.titles(), ["readme", "First"]);
}

#[test]
fn an_update_far_ahead_is_warned_of_and_does_not_pin_the_post() {
    let blog = Blog::new("");
    blog.post("a", "updated: 2204-03-01", "")
        .build()
        .has(&["future-update", "posts/a.md:2"]);
    lacks(&blog.read("public/feed.atom"), &["2204"]);
    blog.post("a", "updated: 2024-06-02", "")
        .run(0, &["build", "--strict", "--now", "2024-06-01"]);
    has(&blog.read("public/feed.atom"), &["<updated>2024-06-02"]);
}

#[test]
fn a_table_of_dates_gives_both() {
    let blog = Blog::new("");
    blog.post("a", "date: {created: 2023-01-02, updated: 2023-05-06}", "")
        .build();
    has(
        &blog.read("public/feed.atom"),
        &["<published>2023-01-02", "<updated>2023-05-06"],
    );
}

#[test]
fn eleventys_dates_come_from_git() {
    let mut blog = Blog::with(&[(".eleventy.js", "")]);
    blog.git(&["init"]);
    for (day, text) in [("2021-02-03", "One"), ("2022-04-05", "Two")] {
        for date in ["Created", "Last Modified"] {
            blog.put(
                &format!("posts/{date}.md"),
                format!("---\ntitle: {date}\ndate: git {date}\n---\n{text} {date}"),
            );
        }
        blog.env = vec![("GIT_AUTHOR_DATE", format!("{day}T10:00:00Z"))];
        blog.commit_all();
    }
    blog.put("posts/new.md", "---\ntitle: New\ndate: git Created\n---\n");
    blog.build().has(&["posts/new.md", "after it is committed"]);
    let day = |title| {
        blog.entry(title)
            .published
            .unwrap()
            .date_naive()
            .to_string()
    };
    assert_eq!(
        [day("Created"), day("Last Modified")],
        ["2021-02-03", "2022-04-05"]
    );
}

#[test]
fn an_empty_submodule_is_an_error_only_where_posts_would_be() {
    let modules = "[submodule \"a\"]\n\tpath = assets/lib\n[submodule \"b\"]\npath = \"guests\"\n";
    let blog = Blog::with(&[(".gitmodules", modules), ("_config.yml", "")]);
    fs::create_dir_all(blog.root.join("assets/lib")).unwrap();
    blog.put("guests/_posts/2024-03-01-a.md", POST).build();
    fs::remove_dir_all(blog.root.join("guests/_posts")).unwrap();
    blog.refuse()
        .has(&["empty-submodule", "guests", "--init"])
        .lacks(&["assets/lib"]);

    let fresh = Blog::new("");
    fresh
        .put(".gitmodules", "[submodule \"a\"]\npath=posts\n")
        .refuse()
        .has(&["empty-submodule"]);
}

#[test]
fn an_lfs_pointer_is_never_measured_itself() {
    let (version, sha256) = ("https://git-lfs.github.com/spec/v1", "0f".repeat(32));
    let pointer = format!("version {version}\r\noid sha256:{sha256}\r\nsize 7340032\r\n");
    let blog = Blog::new("[link_extensions]\nhashes = ['md5', 'sha256']");
    blog.put("posts/talk.mp3", &pointer)
        .post("a", "atom: {enclosures: [talk.mp3]}", "");
    blog.build().has(&["lfs-pointer", "git lfs pull"]);
    let feed = blog.read("public/feed.atom");
    has(&feed, &["length=\"7340032\"", &sha256]);
    lacks(&feed, &["md5"]);
    blog.post("a", "summary: S\natom: {content: {file: talk.mp3}}", "")
        .refuse()
        .has(&["lfs-pointer"]);
}

#[test]
fn a_posts_folder_beside_another_generator_is_not_jekylls() {
    let post = "---\ntitle: a\ndate: 2024-03-01\n---\nText.";
    let blog = Blog::with(&[("next.config.js", ""), ("_posts/a.md", post)]);
    blog.build().has(&["guessed-link", "Next.js"]);
    assert_eq!(blog.titles(), ["a"]);
}
