//! `init --workflow`. `.ci/checks` lints the files and runs their steps.

use crate::harness::{Blog, has, lacks};

const FILE: &str = ".github/workflows/pages.yml";
const INIT: [&str; 6] = [
    "init",
    "--workflow",
    "--author",
    "A",
    "--action",
    "a/atomgen@v1",
];

fn hugo(base_url: &str) -> Blog {
    let blog = Blog::empty();
    blog.put("hugo.toml", format!("baseURL = '{base_url}'\ntitle = 'T'"))
        .put(
            "content/posts/a.md",
            "---\ntitle: A\ndate: 2024-01-01\n---\n",
        );
    blog
}

fn on_github(blog: &Blog, repository: &str) {
    blog.git(&["init"]);
    let remote = format!("git@github.com:{repository}.git");
    blog.git(&["remote", "add", "origin", &remote]);
}

#[test]
fn it_has_the_sites_branch_folder_and_generator() {
    let blog = hugo("https://blog.example/");
    blog.put(
        "hugo.toml",
        "baseURL = 'https://b.example'\ntitle = 'T'\npublishDir = './${{ x'",
    );
    blog.git(&["init", "--initial-branch", "c++", ".."]);
    blog.run(0, &INIT).lacks(&["warning"]).has(&["git push"]);
    let text = blog.read(&format!("../{FILE}"));
    has(
        &text,
        &[
            r#"branches: ["c\\+\\+"]"#,
            "SITE: \"site\"\n",
            "BUILT: \"${{ '${{' }} x\"\n",
            "- uses: a/atomgen@v1\n",
        ],
    );
    lacks(&text, &["FILL IN", "OWNER"]);
    let order = [
        "checkout@",
        "run: hugo ",
        "built: ",
        "git push",
        "deploy-pages@",
    ];
    assert!(order.map(|part| text.find(part).unwrap()).is_sorted());
}

#[test]
fn a_node_site_is_built_with_its_own_package_manager_and_script() {
    for (lock, package, steps) in [
        ("package-lock.json", "{}", ["npm ci", "npx astro build"]),
        (
            "pnpm-lock.yaml",
            r#"{"scripts": {"build": "x"}}"#,
            ["pnpm install", "pnpm run build"],
        ),
    ] {
        let blog = Blog::with(&[
            ("astro.config.mjs", ""),
            (lock, ""),
            ("package.json", package),
        ]);
        blog.run(0, &INIT);
        has(&blog.read(FILE), &steps);
        has(&blog.read(FILE), &["BUILT: \"dist\""]);
    }
}

#[test]
fn an_unknown_generator_leaves_one_marked_line() {
    let blog = Blog::new("[feed]\npath = 'atom.xml'");
    let settings = blog.read("atomgen.toml");
    blog.run(0, &INIT)
        .has(&["warning", "FILL IN", "`find = true`"]);
    assert_eq!(blog.read(FILE).matches("FILL IN").count(), 1);
    lacks(&blog.read(FILE), &["atom.xml", "feed.atom"]);
    assert_eq!(blog.read("atomgen.toml"), settings);
}

#[test]
fn it_replaces_no_file_and_names_a_rival() {
    let blog = hugo("https://blog.example/");
    blog.put(FILE, "mine").run(1, &INIT).has(&[FILE]);
    assert!(!blog.root.join("atomgen.toml").exists());
    blog.remove(FILE);
    blog.run(2, &["init", "--workflow", "--action", "a/b@c\nrun: x"]);
    blog.put(
        ".github/workflows/hugo.yml",
        "uses: actions/deploy-pages@v5",
    );
    blog.run(0, &INIT)
        .has(&["hugo.yml", "publishes the site too"]);
}

#[test]
fn the_address_of_a_pages_site_is_written_down_whole() {
    for (base_url, domain, url) in [
        ("/", None, "https://writer.github.io/notes/"),
        (
            "https://writer.github.io",
            None,
            "https://writer.github.io/notes/",
        ),
        ("", Some("blog.example\n"), "https://blog.example/"),
    ] {
        let blog = hugo(base_url);
        on_github(&blog, "writer/notes");
        if let Some(domain) = domain {
            blog.put("static/CNAME", domain);
        }
        blog.run(0, &INIT).has(&[url]);
        blog.put("public/posts/a/index.html", "<title>A</title><h1>A</h1>")
            .build();
        has(&blog.read("public/feed.atom"), &[&format!("{url}posts/a/")]);
    }
}

#[test]
fn the_hook_commits_no_second_feed_beside_the_workflow() {
    let blog = hugo("https://blog.example/");
    blog.git(&["init"]);
    blog.run(0, &INIT).lacks(&["no-find"]);
    let table = "\n[built]\nfolder = \"public\"\nfind = true\n";
    has(&blog.read("atomgen.toml"), &[table]);
    blog.run(0, &["hook", "install"]);
    blog.commit_all();
    let files = blog.git(&["ls-files"]);
    has(&files, &["atomgen.lock"]);
    lacks(&files, &[".atom"]);
    blog.remove(FILE).run(0, &INIT).lacks(&["no-find"]);
}

#[test]
fn the_placeholder_of_the_manual_is_no_action() {
    let blog = hugo("https://blog.example/");
    let action = "OWNER/atomgen@COMMIT";
    blog.run(0, &["init", "--workflow", "--action", action])
        .has(&["workflow-unfinished", "placeholder", "`--action`"]);
    has(&blog.read(FILE), &["# REPLACE"]);
}
