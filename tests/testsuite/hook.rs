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
        .has(&["atomgen hook run || exit"]);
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
