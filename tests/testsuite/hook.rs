//! The git hook, through real commits.

use crate::harness::{Blog, has, lacks, prose};

fn hooked(settings: &str) -> Blog {
    let blog = Blog::new(settings);
    blog.git(&["init"]);
    blog.run(0, &["hook", "install"]);
    blog.post("a", "", &prose(1)).commit_all();
    blog
}

fn committed(blog: &Blog) -> String {
    blog.git(&["show", "HEAD:public/feed.atom", "HEAD:atomgen.lock"])
        + &blog.git(&["ls-tree", "-r", "--name-only", "HEAD"])
}

#[track_caller]
fn assert_clean(blog: &Blog) {
    assert_eq!(blog.git(&["status", "--porcelain"]), "");
    blog.run(0, &["build", "--check"]);
}

#[test]
fn every_form_of_commit_carries_its_feed() {
    let blog = hooked("");
    blog.post("a", "", "By all")
        .git(&["commit", "-a", "-m", "All"]);
    has(&committed(&blog), &["By all"]);
    assert_clean(&blog);
    blog.post("a", "", "By path")
        .post("b", "", "Staged only")
        .git(&["add", "posts/b.md"]);
    blog.git(&["commit", "-m", "Path", "posts/a.md"]);
    has(&committed(&blog), &["By path"]);
    lacks(&committed(&blog), &["Staged only"]);
    assert_eq!(blog.git(&["status", "--porcelain"]), "A  posts/b.md\n");
    blog.git(&["commit", "--amend", "-m", "Amended"]);
    has(&committed(&blog), &["Staged only", "entries/2024/b.atom"]);
    blog.git(&["rm", "posts/a.md", "posts/b.md"]);
    blog.git(&["commit", "-m", "Nothing left"]);
    lacks(&committed(&blog), &["<entry", "public/entries"]);
    assert_eq!(blog.git(&["status", "--porcelain"]), "");
}

#[test]
fn nothing_unstaged_leaks_even_after_a_build_by_hand() {
    let blog = hooked("[feed]\ntombstones = true");
    blog.post("b", "", "Staged")
        .post("gone", "", "Deleted since")
        .post("wip", "draft: true", "")
        .git(&["add", "posts"]);
    blog.post("b", "", "Unstaged")
        .post("untracked", "", "")
        .post("intended", "", "")
        .post("wip", "", "")
        .remove("posts/gone.md");
    blog.git(&["add", "-N", "posts/intended.md"]);
    blog.configure("subtitle = 'Unstaged'\n[feed]\ntombstones = true")
        .build();
    blog.git(&["commit", "-m", "Some"]);
    has(&committed(&blog), &["Staged", "Deleted since"]);
    lacks(
        &committed(&blog),
        &[
            "Unstaged",
            "untracked",
            "intended",
            "deleted-entry",
            ":posts/wip",
        ],
    );
    has(&blog.read("atomgen.lock"), &["untracked"]);
}

#[test]
fn an_id_that_only_the_working_lock_has_is_never_lost() {
    let blog = hooked("");
    let item = |name| {
        format!(
            "<item><link>https://blog.example/{name}/</link><guid>urn:old:{name}1</guid></item>"
        )
    };
    blog.post("later", "", &prose(2)).put(
        "../old.xml",
        format!(
            "<rss><channel>{}{}</channel></rss>",
            item("a"),
            item("later")
        ),
    );
    blog.run(0, &["adopt", "../old.xml"]);
    blog.git(&["commit", "--allow-empty", "-m", "Unrelated"]);
    has(&committed(&blog), &["<id>urn:old:a1</id>"]);
    lacks(&committed(&blog), &["later", "deleted="]);
    blog.commit_all();
    has(&committed(&blog), &["<id>urn:old:later1</id>"]);
    blog.remove("atomgen.lock")
        .git(&["commit", "--allow-empty", "-m", "Lock deleted by accident"]);
    has(&committed(&blog), &["<id>urn:old:later1</id>"]);
}

#[test]
fn a_bad_post_stops_the_commit_only_once_it_is_staged() {
    let blog = hooked("");
    blog.post("bad", "date: soon", "")
        .git(&["commit", "--allow-empty", "-m", "Fine"]);
    blog.git(&["add", "posts"]);
    assert_eq!(
        blog.try_git(&["commit", "-m", "Bad"])
            .has(&["posts/bad.md:2"])
            .code,
        1
    );
}

#[test]
fn an_ignored_output_is_not_staged() {
    let blog = Blog::new("");
    blog.put(".gitignore", "/public\n").git(&["init"]);
    blog.run(0, &["hook", "install"]);
    blog.post("a", "", "").commit_all();
    assert_eq!(
        blog.git(&["ls-files"]),
        ".gitignore\natomgen.lock\natomgen.toml\nposts/a.md\n"
    );
}

#[test]
fn it_works_from_a_subfolder_in_a_worktree_with_a_hooks_path() {
    let blog = Blog::empty();
    blog.put(
        "it's here/atomgen.toml",
        "url = 'https://blog.example'\ntitle = 'T'\nauthor = 'A'\noutput = '../docs'",
    )
    .put("it's here/posts/2024-01-01-a.md", "# First");
    blog.git(&["init"]);
    blog.git(&["config", "core.hooksPath", "hooks"]);
    blog.run(0, &["-C", "it's here", "hook", "install"]);
    blog.commit_all();
    blog.git(&["worktree", "add", "../second"]);
    blog.put("../second/it's here/posts/2024-01-01-a.md", "# Second")
        .git(&["-C", "../second", "add", "."]);
    blog.put("../second/it's here/posts/2024-01-01-a.md", "# Unstaged")
        .git(&["-C", "../second", "commit", "-m", "There"]);
    has(
        &blog.git(&["show", "second:docs/feed.atom"]),
        &["<title>Second</title>"],
    );
    has(
        &blog.git(&["show", "main:docs/feed.atom"]),
        &["<title>First</title>"],
    );
}

#[test]
fn installing_spares_other_hooks_and_changes_nothing_the_second_time() {
    let blog = hooked("");
    let script = blog.read(".git/hooks/pre-commit");
    blog.run(0, &["hook", "install"]);
    assert_eq!(blog.read(".git/hooks/pre-commit"), script);
    blog.put(".git/hooks/pre-commit", "#!/bin/sh\nmine\n")
        .run(1, &["hook", "install"])
        .has(&[".git/hooks/pre-commit", "atomgen hook run || exit"]);
    assert_eq!(blog.read(".git/hooks/pre-commit"), "#!/bin/sh\nmine\n");
}

#[test]
fn without_staging_it_names_what_to_add() {
    let blog = hooked("");
    blog.post("b", "", "").git(&["add", "posts"]);
    blog.run(1, &["hook", "run", "--check"]).has(&["stale"]);
    blog.run(1, &["hook", "run", "--no-stage"])
        .has(&["git add -- atomgen.lock public/entries/2024/b.atom public/feed.atom"]);
    blog.run(1, &["hook", "run", "--check"]).has(&["git add"]);
    blog.git(&["add", "."]);
    blog.run(0, &["hook", "run", "--no-stage"]);
    blog.run(0, &["hook", "run", "--check"]);
}

#[test]
fn installing_in_the_wrong_folder_warns_and_blocks_no_commit() {
    let blog = hooked("");
    blog.run(0, &["-C", "posts", "hook", "install"])
        .has(&["no site in this folder"]);
    blog.post("b", "", "Still built").commit_all();
    has(&committed(&blog), &["Still built"]);
}

#[test]
fn under_husky_the_users_own_scripts_are_named_and_written() {
    let blog = Blog::new("");
    blog.git(&["init"]);
    blog.git(&["config", "core.hooksPath", ".husky/_"]);
    blog.put(".husky/_/h", "")
        .put(".husky/_/pre-commit", "generated")
        .put(".husky/pre-commit", "npm test\n");
    let said = blog.run(1, &["hook", "install"]);
    said.has(&[".husky/pre-commit:"]).lacks(&[".husky/_"]);
    blog.put(".husky/pre-commit", "npm test\natomgen hook run || exit\n");
    blog.run(0, &["hook", "install"]);
    has(&blog.read(".husky/post-commit"), &["hook after-commit"]);
    lacks(&blog.read(".husky/post-commit"), &["PATH"]);
    assert_eq!(blog.read(".husky/_/pre-commit"), "generated");
}

#[test]
fn lefthooks_configuration_is_named_in_its_own_syntax() {
    for (file, line) in [
        (
            "lefthook.yml",
            r#"atomgen: {run: "atomgen hook run # {files}", files: "echo lefthook.yml"}"#,
        ),
        (
            ".config/lefthook.toml",
            r#"atomgen = {run = "atomgen hook run # {files}", files = "echo .config/lefthook.toml"}"#,
        ),
    ] {
        let blog = Blog::new("");
        blog.put(file, "# atomgen hook run\n").git(&["init"]);
        blog.run(1, &["hook", "install"]).has(&[file, line]);
        blog.put(file, line).run(0, &["hook", "install"]);
        assert!(!blog.root.join(".git/hooks/pre-commit").exists());
    }
}

#[test]
fn a_sparse_checkout_needs_its_own_posts_and_nothing_else_outside_the_site() {
    let blog = Blog::new("posts = ['posts', '../notes']");
    blog.git(&["init", ".."]);
    blog.post("a", "", "")
        .put("../notes/2024-01-01-b.md", "# Elsewhere")
        .put("../other/big.bin", "never fetched")
        .commit_all();
    let blob = blog.git(&["rev-parse", "HEAD:other/big.bin"]);
    blog.git(&["-C", "..", "sparse-checkout", "set", "site"]);
    let (folder, name) = blob.trim().split_at(2);
    blog.remove(&format!("../.git/objects/{folder}/{name}"));
    blog.run(0, &["hook", "run"]);
    assert_eq!(blog.titles(), ["a", "Elsewhere"]);
}

/// On macOS git stages the composed name, and the disk lists the decomposed one.
#[test]
fn a_decomposed_file_name_is_committed_once() {
    let blog = hooked("");
    blog.post("cafe\u{301}", "title: Coffee", "").commit_all();
    assert_eq!(blog.titles().len(), 2);
    blog.post("cafe\u{301}", "title: Unstaged", "").git(&[
        "commit",
        "--allow-empty",
        "-m",
        "Other",
    ]);
    assert_eq!(blog.titles().len(), 2);
    has(&committed(&blog), &["Coffee"]);
}
