//! First runs, help, and the forms of output.

use std::process::Stdio;

use crate::harness::{BINARY, Blog, URL, has, lacks};

#[test]
fn init_and_new_lead_to_a_draft_in_every_generators_convention() {
    let title = "Why: \"this\" #1 \\ é";
    for (mark, text, file) in [
        ("README.md", "", "posts/2024-03-01-why-this-1-é.md"),
        ("_config.yml", "", "_drafts/why-this-1-é.md"),
        (
            "_config.yml",
            "new_post_name: :title.md",
            "source/_drafts/why-this-1-é.md",
        ),
        ("hugo.toml", "", "content/posts/why-this-1-é.md"),
        ("zola.toml", "", "content/why-this-1-é.md"),
        ("pelicanconf.py", "", "content/why-this-1-é.md"),
        (
            "docusaurus.config.js",
            "",
            "blog/2024-03-01-why-this-1-é.md",
        ),
        (".eleventy.js", "", "posts/why-this-1-é.md"),
        ("astro.config.mjs", "", "src/content/blog/why-this-1-é.md"),
    ] {
        let blog = Blog::empty();
        blog.put(mark, text)
            .run(
                0,
                &[
                    "init",
                    "--url",
                    URL,
                    "--title",
                    "A \"<b>\"",
                    "--author",
                    "W",
                    "--format=json",
                ],
            )
            .has(&[
                r#"title=\"A &quot;&lt;b&gt;&quot;\" href=\"https://blog.example/feed.atom\">"#,
            ]);
        blog.run(0, &["new", title, "--now", "2024-03-01"])
            .has(&[file]);
        blog.run(1, &["new", title, "--now", "2024-03-01"])
            .has(&["there already"]);
        blog.run(0, &["build", "--strict"]).has(&["0 entries"]);
        blog.run(0, &["build", "--drafts", "--output", "public"]);
        assert_eq!(
            (blog.titles(), blog.feed_at("feed.atom").title.as_str()),
            (vec![title.to_owned()], "A \"<b>\"")
        );
    }
}

#[test]
fn init_asks_nothing_of_a_pipe_and_overwrites_nothing() {
    let blog = Blog::empty();
    blog.run(2, &["init"]).has(&["--url and --title"]);
    blog.put(
        "_config.yml",
        "url: https://blog.example\ntitle: T\nplugins: [jekyll-feed]",
    )
    .run(0, &["init"])
    .has(&[
        "Jekyll",
        "has at https://blog.example/feed.xml",
        "atomgen adopt --built _site",
    ])
    .lacks(&["<link"]);
    let written = blog.read("atomgen.toml");
    blog.run(1, &["init", "--title", "Other"]);
    assert_eq!(blog.read("atomgen.toml"), written);

    blog.put("atomgen.toml", "[built]\nreplace = true")
        .run(0, &["init", "--workflow"])
        .has(&["git push"])
        .lacks(&["atomgen adopt", "<link"]);
}

#[test]
fn init_and_the_help_lead_a_site_with_a_generator_to_its_built_pages() {
    let blog = Blog::empty();
    blog.run(0, &["--help"])
        .has(&["atomgen adopt --built public", "With only Markdown"]);
    blog.put(
        "astro.config.mjs",
        "export default { site: 'https://blog.example' }",
    );
    blog.run(2, &["init"]).has(&["atomgen init --built dist"]);
    blog.run(0, &["init", "--title", "T"]).has(&[
        "atomgen build --built dist",
        "<link",
        "`find = true`",
    ]);
}

#[test]
fn init_takes_the_posts_where_they_are() {
    for folder in [".", "notes"] {
        let blog = Blog::empty();
        blog.put(&format!("{folder}/2024-03-01-tea.md"), "# Tea\n\nHot.");
        let basics = ["--url", "https://blog.example/", "--title", "T"];
        blog.run(0, &[&["init", "--author", "A"][..], &basics].concat());
        assert!(!blog.root.join("posts").exists());
        blog.build().lacks(&["note", "warning"]);
        assert_eq!(blog.titles(), ["Tea"]);
    }
}

#[test]
fn every_help_has_examples_and_the_man_page_has_them_all() {
    let blog = Blog::empty();
    let manual = blog.run(0, &["man"]).stdout;
    for command in [
        "",
        "build",
        "init",
        "new",
        "preview",
        "adopt",
        "diff",
        "validate",
        "hook",
        "hook install",
        "hook run",
        "hook after-commit",
        "verify",
        "decrypt",
        "completions",
        "man",
    ] {
        blog.run(
            0,
            &command
                .split_whitespace()
                .chain(["--help"])
                .collect::<Vec<_>>(),
        )
        .has(&["Examples:\n  "]);
        has(
            &manual,
            &[&format!("atomgen {}", command.replace('-', "\\-"))],
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        blog.run(0, &["completions", shell]).has(&["drafts"]);
    }
}

#[test]
fn colour_is_off_in_a_pipe_unless_forced_and_no_color_wins() {
    let mut blog = Blog::new("");
    blog.post("a", "date: \"\\e[2J\"", "")
        .refuse()
        .lacks(&["\u{1b}"]);
    blog.env.push(("CLICOLOR_FORCE", "1".into()));
    blog.refuse().has(&["\u{1b}[1m"]).lacks(&["\u{1b}[2J"]);
    blog.env.push(("NO_COLOR", "1".into()));
    blog.refuse().lacks(&["\u{1b}"]);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let blog = Blog::new("");
    blog.post("a", "", "");
    for command in ["build", "man"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = blog
            .command(BINARY)
            .arg(command)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
}

#[test]
fn json_is_one_object_whether_or_not_the_build_fails() {
    let blog = Blog::new("");
    let done = blog
        .post("a", "draft: true", "")
        .run(0, &["build", "--format", "json"]);
    assert_eq!(
        (done.json()["left_out"].clone(), &done.text),
        (
            serde_json::json!([{ "file": "posts/a.md", "reason": "draft" }]),
            &done.stdout
        )
    );
    let failed = blog
        .post("a", "date: soon", "")
        .run(1, &["build", "--format", "json"])
        .json();
    assert_eq!(
        (
            &failed["ok"],
            &failed["diagnostics"][0]["code"],
            &failed["diagnostics"][0]["line"]
        ),
        (&false.into(), &"bad-date".into(), &2.into())
    );
}

#[test]
fn on_github_paths_are_the_repositorys_and_no_text_is_a_command() {
    let mut blog = Blog::new("");
    blog.git(&["init", ".."]);
    blog.env.extend([
        ("GITHUB_OUTPUT", "outputs".into()),
        ("GITHUB_STEP_SUMMARY", "summary".into()),
        ("GITHUB_WORKSPACE", "..".into()),
    ]);
    let said = blog
        .post(
            "a,b",
            "updated: \"100%\\n::error::x ##[error]y </pre>\"",
            "",
        )
        .run(0, &["build", "--format", "github"]);
    said.has(&["::warning file=site/posts/a%2Cb.md,line=2,col=10,title=bad-date::"])
        .has(&["::site/posts/a,b.md:2:10: `100%25"])
        .lacks(&["\n::error", "##["]);
    assert_eq!(
        blog.read("outputs"),
        "url=https://blog.example/\nsubscribed-feed=site/public/feed.atom\n\
         subscribed-url=https://blog.example/feed.atom\nfeed=site/public/feed.atom\nentries=1\n\
         changed=true\n"
    );
    has(&blog.read("summary"), &["1 entry", "&lt;/pre&gt;"]);
    lacks(&blog.read("summary"), &["y </pre>"]);
}

#[test]
fn one_cause_gives_one_warning_that_names_every_file() {
    let blog = Blog::new("");
    blog.post("a", "updated: soon", "")
        .post("b", "updated: soon", "")
        .post("c", "updated: later", "");
    let (human, github) = (blog.build(), blog.run(0, &["build", "--format", "github"]));
    for (said, mark) in [(human, "warning["), (github, "::warning ")] {
        said.has(&["2 in all", "posts/a.md:2", "- posts/b.md:2", "posts/c.md:2"]);
        assert_eq!(said.text.matches(mark).count(), 2);
    }
}

#[test]
fn validate_expands_the_wildcards_that_a_shell_has_left() {
    let blog = Blog::new("");
    blog.post("a", "", "").post("b", "", "").build();
    let pattern = ["public", "entries", "20??", "*.atom"].join(std::path::MAIN_SEPARATOR_STR);
    blog.run(0, &["validate", &pattern, "public/*.atom"])
        .has(&["3 of 3 documents valid"]);
    blog.run(2, &["validate", "public/*.xml"]).has(&["*.xml"]);
}

#[test]
fn slips_in_setting_up_are_told_their_mend() {
    for (settings, help) in [
        ("limit = 5", "move it under [feed]"),
        (
            "[feed]\ntimezone = 'UTC'",
            "move it above the first [table]",
        ),
        (
            "[feed]\nlimit = 1\n[feed]\npath = 'a.xml'",
            "move its keys under the first",
        ),
    ] {
        Blog::new(settings).post("a", "", "").refuse().has(&[help]);
    }
    let blog = Blog::new("");
    blog.put("posts/.keep", "").build().has(&["set `posts`"]);
    blog.run(1, &["-C", "posts", "build"])
        .has(&["one in `../`"]);
}

#[test]
fn a_misspelt_variable_in_the_entry_template_gets_a_warning() {
    let blog = Blog::new("[templates]\nentry = 'e.html'");
    blog.post("a", "", "").put(
        "e.html",
        "{% for n in range(2) %}{{ n }}{% endfor %}{{ site.url }}{{ content }}",
    );
    blog.build().lacks(&["warning"]);
    blog.put("e.html", "\n{{ contnet }}")
        .build()
        .has(&["e.html:2", "did you mean `content`"]);
}
