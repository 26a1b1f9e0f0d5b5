//! Fitting into a deployment that the site has. `.ci/checks/test_hosts.py` plays a whole host.

use crate::harness::{Blog, has, lacks, prose};

const INIT: [&str; 5] = ["init", "--url", "https://blog.example/", "--title", "T"];
const WORKFLOW: &str = ".github/workflows/pages.yml";

fn with_files(files: &[(&str, &str)]) -> Blog {
    let blog = Blog::empty();
    for (path, text) in files {
        blog.put(path, text);
    }
    blog
}

fn workflow_of(files: &[(&str, &str)]) -> (String, String) {
    let blog = with_files(files);
    let said = blog.run(0, &[&INIT[..], &["--workflow"]].concat());
    (blog.read(WORKFLOW), said.text)
}

#[test]
fn init_prints_the_line_for_each_kind_of_deployment_and_changes_none() {
    let package = ("package.json", r#"{"scripts": {"build": "hugo"}}"#);
    let steps = "jobs:\n  a:\n    steps:\n      - run: hugo\n      - name: Upload\n        uses: actions/upload-pages-artifact@v5";
    let vercel = "on:\n  push:\n    paths-ignore:\n      - netlify.toml\njobs:\n  gh-pages:\n    steps:\n      - run: npm install --global vercel wrangler\n      - run: vercel pull --yes\n      - run: vercel build\n      - run: vercel deploy --prebuilt";
    for (files, said) in [
        (
            vec![
                (".github/workflows/a.yml", "- uses: withastro/action@v5"),
                package,
            ],
            "change the `build` script",
        ),
        (
            vec![(".github/workflows/a.yml", vercel)],
            "before that of line 11",
        ),
        (
            vec![(".github/workflows/a.yml", "steps:\n- run: mkdocs gh-deploy")],
            "line 2 both builds and publishes",
        ),
        (
            vec![("Gemfile", "gem 'github-pages'")],
            "it will not run atomgen",
        ),
        (vec![("netlify.toml", "")], "in the host's settings"),
        (
            vec![(".github/workflows/a.yml", steps)],
            "before that of line 5",
        ),
        (
            vec![("netlify.toml", "[build]\ncommand = 'hugo --gc'"), package],
            "command = \"hugo --gc && npx --yes --package=PACKAGE atomgen build --built public\"",
        ),
        (
            vec![
                ("netlify.toml", "[build]\ncommand = 'npm run build'"),
                package,
            ],
            "\"build\": \"hugo && atomgen build --built public\"",
        ),
        (
            vec![("vercel.json", r#"{"buildCommand": "hugo"}"#)],
            "\"buildCommand\": \"hugo && npx",
        ),
        (
            vec![(".gitlab-ci.yml", "pages:\n  script: [hugo]")],
            "/tmp/atomgen build --built public",
        ),
    ] {
        let blog = with_files(&files);
        blog.put("hugo.toml", "")
            .run(0, &INIT)
            .has(&["add-a-step", said]);
        for (path, text) in files {
            assert_eq!(blog.read(path), text);
        }
    }
    let done = (
        "package.json",
        r#"{"scripts": {"build": "hugo && atomgen build"}}"#,
    );
    with_files(&[done, ("hugo.toml", "")])
        .run(0, &INIT)
        .lacks(&["add-a-step"]);
}

#[test]
fn the_workflow_takes_the_versions_that_the_site_names_and_says_what_it_guessed() {
    let (hugo, zola) = (("hugo.toml", ""), ("zola.toml", ""));
    for (files, taken) in [
        (
            vec![
                hugo,
                (
                    "netlify.toml",
                    "[build.environment]\nHUGO_VERSION = '0.120.4'",
                ),
            ],
            "hugo-version: '0.120.4'",
        ),
        (
            vec![hugo, (".tool-versions", "hugo extended_0.140.0\n")],
            "hugo-version: '0.140.0'",
        ),
        (
            vec![zola, (".tool-versions", "zola 0.19.2 # old\n")],
            "zola@0.19.2",
        ),
        (
            vec![
                ("astro.config.mjs", ""),
                (".node-version", "22"),
                ("pnpm-lock.yaml", ""),
                (
                    "package.json",
                    r#"{"packageManager": "pnpm@9.1.0+sha512.ab"}"#,
                ),
            ],
            "pnpm@9.1.0 &&",
        ),
    ] {
        let (workflow, said) = workflow_of(&files);
        has(&workflow, &[taken, "include-hidden-files: true"]);
        lacks(&said, &["these versions"]);
    }
    let (workflow, said) = workflow_of(&[zola, ("templates/shortcodes/a.html", "")]);
    has(&workflow, &["zola@0.22\n"]);
    has(&said, &["`zola build", "these versions: Zola 0.22"]);
    let (workflow, _) = workflow_of(&[hugo, (".tool-versions", "hugo 1;rm\n")]);
    has(&workflow, &["hugo-version: 'latest'"]);
}

#[test]
fn the_generator_is_told_the_address_only_if_its_own_is_not_the_feeds() {
    for (base_url, is_told) in [("https://blog.example", false), ("/", true)] {
        let (workflow, _) = workflow_of(&[("hugo.toml", &format!("baseURL = '{base_url}'"))]);
        assert_eq!(workflow.contains("--baseURL"), is_told);
    }
}

#[test]
fn a_feed_outside_the_folder_that_the_host_publishes_is_a_warning() {
    let blog = Blog::new("");
    let page = format!("<title>a</title><p>{}", prose(1));
    blog.post("a", "", &prose(1))
        .put("public/a/index.html", &page);
    blog.put("netlify.toml", "[build]\npublish = '/public/'");
    blog.run(0, &["build", "--built", "public", "--strict"]);
    blog.put("netlify.toml", "[build]\npublish = 'www'")
        .put("www/a/index.html", &page);
    blog.run(0, &["build", "--built", "public"])
        .has(&["not-deployed", "`www`"]);
}

#[test]
fn entry_documents_can_be_turned_off_and_come_back_at_their_addresses() {
    let blog = Blog::new("");
    blog.post("a", "", "Text.").build();
    let before = blog.output();
    blog.configure("[feed]\nentry_documents = false").build();
    assert_eq!(
        Vec::from_iter(blog.output().into_keys()),
        ["atomgen.lock", "feed.atom"]
    );
    lacks(&blog.read("public/feed.atom"), &["entries/"]);
    blog.configure("").build();
    assert_eq!(blog.output(), before);
}

#[test]
fn in_ci_a_lock_that_is_behind_is_a_warning_that_strict_lets_pass() {
    let mut blog = Blog::new("");
    blog.git(&["init"]);
    blog.post("a", "", &prose(1)).build();
    blog.commit_all();
    blog.env.push(("CI", "true".into()));
    let deploy = |blog: &Blog| {
        blog.git(&["checkout", "atomgen.lock"]);
        blog.run(0, &["build", "--strict"])
    };
    deploy(blog.post("a", "", &(prose(1) + " More."))).lacks(&["warning"]);
    deploy(blog.post("b", "", &prose(2))).has(&["lock-behind", "posts/b.md", "hook install"]);
    blog.run(0, &["init", "--workflow"]);
    deploy(&blog).lacks(&["lock-behind"]);
}

#[test]
fn a_scheduled_post_that_is_renamed_after_its_date_keeps_the_id_that_a_host_gave_it() {
    let blog = Blog::new("[built]\nfind = true");
    blog.git(&["init"]);
    let commit_on = |day: &str| {
        blog.git(&["add", "--all"]);
        blog.run(0, &["hook", "run", "--now", day]);
        blog.commit_all();
        blog.read("atomgen.lock")
    };
    blog.post("a", "", &prose(1))
        .post("first-name", "date: 2024-05-01", &prose(2));
    lacks(&commit_on("2024-04-01"), &["first-name"]);
    blog.git(&["mv", "posts/first-name.md", "posts/second-name.md"]);
    has(
        &commit_on("2024-05-02"),
        &["posts/second-name.md", ":posts/first-name"],
    );
}

#[test]
fn a_lock_that_git_ignores_is_named() {
    let blog = Blog::new("");
    blog.git(&["init"]);
    blog.put(".gitignore", "*.lock\n")
        .post("a", "", "")
        .build()
        .has(&["lock-ignored"]);
    blog.put(".gitignore", "*.lock\n!atomgen.lock\n")
        .post("b", "", "")
        .build()
        .lacks(&["warning"]);
}
