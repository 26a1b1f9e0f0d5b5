//! Posts that are written on two branches, and what `hook install` does for their merge.

use crate::harness::{Blog, has, lacks, prose};

const EVERY_FEED: &str = "write_pages = true\n[feed]\nlimit = 2\narchives = true\npage = true\nrss = 'my [old] rss.xml'\n\
    json = 'feed.json'\nby = ['tag', 'author']\npaths = {tag = 'tags/{slug}/index.xml'}";

fn hooked(settings: &str) -> Blog {
    let blog = Blog::new("");
    blog.git(&["init"]);
    blog.run(0, &["hook", "install"]);
    // The rules follow settings that come after the install.
    blog.configure(settings);
    write(&blog, "main", "first", 1);
    blog
}

/// Commits a post on `branch`, which starts at `main` if it is new.
fn write(blog: &Blog, branch: &str, name: &str, day: u64) {
    if blog.try_git(&["checkout", branch]).code != 0 && branch != "main" {
        blog.git(&["checkout", "-b", branch, "main"]);
    }
    let front = format!("date: 2024-03-{day:02}\ntags: [tea, {name}]");
    blog.post(name, &front, &prose(day)).commit_all();
}

fn id_lines(blog: &Blog, revision: &str) -> Vec<String> {
    let lock = blog.git(&["show", &format!("{revision}:atomgen.lock")]);
    let posts = lock.lines().filter(|line| line.starts_with("post "));
    let file_id_and_document = |line: &str| line.split(' ').take(4).collect::<Vec<_>>().join(" ");
    posts.map(file_id_and_document).collect()
}

#[test]
fn merges_rebases_and_cherry_picks_leave_nothing_to_resolve() {
    let ways: [&[&str]; 3] = [
        &["merge", "--no-edit", "main"],
        &["rebase", "main"],
        &["cherry-pick", "main~1", "main"],
    ];
    for way in ways {
        let blog = hooked(EVERY_FEED);
        for (branch, name, day) in [
            ("guest", "b", 2),
            ("main", "c", 3),
            ("guest", "d", 4),
            ("main", "e", 5),
        ] {
            write(&blog, branch, name, day);
        }
        let mut before = [id_lines(&blog, "main"), id_lines(&blog, "guest")].concat();
        before.sort();
        before.dedup();
        blog.git(&["checkout", "guest"]);
        let said = blog.try_git(way);
        assert_eq!(
            said.has(&["the next commit brings public/feed.atom up to date"])
                .code,
            0,
            "{}",
            said.text
        );
        assert_eq!(blog.entries().len(), 2);

        blog.git(&["commit", "--allow-empty", "-m", "Update the feed"]);
        assert_eq!(blog.titles(), ["e", "d"]);
        assert_eq!(id_lines(&blog, "HEAD"), before);
        lacks(&blog.git(&["log", "-p", "-m"]), &["<<<<<<<"]);
        assert_eq!(blog.git(&["status", "--porcelain"]), "");
        blog.run(0, &["build", "--check", "--strict"]);
    }
}

#[test]
fn a_rebase_that_stops_in_a_post_commits_no_marker_to_a_generated_file() {
    let blog = hooked("");
    write(&blog, "guest", "first", 2);
    write(&blog, "main", "first", 3);
    blog.git(&["checkout", "guest"]);
    assert_eq!(blog.try_git(&["rebase", "main"]).code, 1);
    assert_eq!(
        blog.git(&["diff", "--name-only", "--diff-filter=U"]),
        "posts/first.md\n"
    );
    blog.post("first", "", "Agreed").git(&["add", "--all"]);
    blog.git(&["-c", "core.editor=true", "rebase", "--continue"]);
    lacks(&blog.git(&["log", "-p"]), &["<<<<<<<"]);
}

#[test]
fn the_rules_spare_other_lines_and_other_files() {
    let blog = Blog::new("");
    blog.git(&["init"]);
    blog.put(".git/info/attributes", "*.png binary");
    blog.run(0, &["hook", "install"]);
    let rules = blog.read(".git/info/attributes");
    blog.run(0, &["hook", "install"]);
    assert_eq!(blog.read(".git/info/attributes"), rules);
    assert!(rules.starts_with("*.png binary\n#"));
    let driver = |path| blog.git(&["check-attr", "merge", path]);
    has(&driver("public/entries/2024/a.atom"), &["atomgen"]);
    for path in [
        "public/feed.html",
        "public/friends.atom",
        "old/atomgen.lock",
    ] {
        has(&driver(path), &["unspecified"]);
    }
}

#[test]
fn a_page_that_people_wrote_is_merged_as_usual_among_ours() {
    let blog = hooked("write_pages = true");
    let edit = |text: &str| blog.put("public/about.html", text).commit_all();
    edit("a\n\n\nb\n");
    blog.git(&["checkout", "-b", "guest"]);
    edit("A\n\n\nb\n");
    blog.git(&["checkout", "main"]);
    edit("a\n\n\nB\n");
    blog.git(&["merge", "--no-edit", "guest"]);
    assert_eq!(blog.read("public/about.html"), "A\n\n\nB\n");
}

#[test]
fn an_entry_document_that_two_branches_gave_out_stays_with_the_published_post() {
    // The guest's post is the older, and the merge is made on either branch.
    for merge_on in ["main", "guest"] {
        let blog = hooked("");
        blog.put(
            "atomgen.toml",
            blog.read("atomgen.toml").replace("{slug}", "{day}/{slug}"),
        );
        blog.commit_all();
        write(&blog, "guest", "2024-03-02-weekly", 2);
        write(&blog, "main", "2024-03-09-weekly", 9);
        if merge_on == "guest" {
            blog.git(&["update-ref", "refs/remotes/origin/HEAD", "main"]);
            blog.git(&["checkout", "guest"]);
        }
        blog.git(&["merge", "--no-edit", "main", "guest"]);
        blog.build()
            .has(&["document-renamed", "posts/2024-03-02-weekly.md"]);
        has(
            &blog.read("public/entries/2024/weekly.atom"),
            &["<title>2024-03-09-weekly"],
        );
        blog.run(0, &["build", "--check", "--strict"]);
    }
}

#[test]
fn a_deleted_posts_entry_document_does_not_pass_to_a_merged_post() {
    let blog = hooked("");
    write(&blog, "guest", "2024-03-02-weekly", 2);
    write(&blog, "main", "2024-03-09-weekly", 9);
    blog.remove("posts/2024-03-09-weekly.md").commit_all();
    blog.git(&["merge", "--no-edit", "guest"]);
    blog.build().has(&["document-renamed"]);
    assert!(!blog.root.join("public/entries/2024/weekly.atom").exists());
}

#[test]
fn the_advice_of_a_hook_that_does_not_stage_keeps_an_untracked_post_out() {
    // The second writer has staged the lock of a build by hand already.
    for staged in ["posts/ready.md", "atomgen.lock"] {
        let blog = hooked("");
        blog.post("ready", "", &prose(2))
            .post("resigning", "", &prose(3))
            .build();
        blog.git(&["add", "posts/ready.md", staged]);
        blog.run(1, &["hook", "run", "--check"])
            .lacks(&["atomgen build`, then"]);
        let advice = blog.run(1, &["hook", "run", "--no-stage"]).stdout;
        for command in advice
            .lines()
            .filter_map(|line| line.strip_prefix("  git "))
        {
            blog.git(&command.split(' ').collect::<Vec<_>>());
        }
        blog.run(0, &["hook", "run", "--no-stage"]);
        let staged = blog.git(&["diff", "--cached"]);
        has(&staged, &["post posts/ready.md"]);
        lacks(&staged, &["resigning"]);
        has(&blog.read("atomgen.lock"), &["resigning"]);
    }
}
