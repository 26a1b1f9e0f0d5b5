//! Ids under a lost lock, a clock that goes back, and posts that differ in very little.

use crate::harness::{Blog, has, prose};

fn part(blog: &Blog, number: usize, day: usize, text: u64) {
    let front = format!("title: Part {number}\ndate: 2024-03-0{day}");
    let body = format!("{} {} {}", prose(100), prose(101), &prose(text)[..60]);
    blog.post(&format!("part-{number}"), &front, &body);
}

#[test]
fn two_parts_on_one_template_change_places_whether_or_not_their_dates_do() {
    for (before, after) in [([1, 1], [1, 1]), ([1, 2], [2, 1]), ([1, 2], [1, 2])] {
        let blog = Blog::new("");
        let write = |days: [usize; 2], texts: [u64; 2]| {
            part(&blog, 1, days[0], texts[0]);
            part(&blog, 2, days[1], texts[1]);
            blog.build().lacks(&["unclear-move"]);
            blog.ids()
        };
        let (old, new) = (write(before, [1, 2]), write(after, [2, 1]));
        assert_eq!(
            [&new["Part 1"], &new["Part 2"]],
            [&old["Part 2"], &old["Part 1"]]
        );
    }
}

#[test]
fn a_last_part_that_moves_up_keeps_its_id_and_is_asked_about_since_it_may_be_a_copy() {
    let blog = Blog::new("");
    part(&blog, 1, 1, 1);
    part(&blog, 2, 1, 2);
    blog.build();
    let before = blog.ids();
    part(&blog, 2, 1, 9);
    part(&blog, 3, 1, 2);
    blog.build().has(&["unclear-move", "posts/part-3.md"]);
    assert_eq!(blog.ids()["Part 3"], before["Part 2"]);
}

#[test]
fn a_new_note_without_a_title_does_not_take_a_deleted_ones_id() {
    let blog = Blog::new("");
    blog.post("walk", "title: ''", "Went for a walk.").build();
    let before = blog.ids();
    blog.remove("posts/walk.md")
        .post("soup", "title: ''", "Made soup.")
        .build();
    assert_ne!(blog.ids(), before);
}

/// A blog whose one post has an id that only the lock knows.
fn with_a_renamed_post() -> Blog {
    let blog = Blog::new("");
    blog.post("first-name", "title: Tea", &prose(1)).build();
    blog.remove("posts/first-name.md")
        .post("tea", "title: Tea", &prose(1))
        .build();
    blog
}

#[test]
fn a_deleted_lock_comes_back_from_git() {
    let blog = with_a_renamed_post();
    blog.git(&["init"]);
    blog.commit_all();
    let before = blog.output();
    blog.remove("atomgen.lock").build().has(&["lock-restored"]);
    assert_eq!(blog.output(), before);
    blog.git(&["rm", "atomgen.lock"]);
    blog.run(0, &["hook", "run"]).has(&["lock-restored"]);
    assert_eq!(blog.git(&["status", "--porcelain"]), "");
}

#[test]
fn a_lock_whose_deletion_was_committed_is_named_with_its_commit() {
    let blog = with_a_renamed_post();
    blog.put(".gitignore", "public").git(&["init"]);
    blog.commit_all();
    let commit = blog.git(&["rev-parse", "--short", "HEAD"]);
    blog.remove("atomgen.lock")
        .remove("public/feed.atom")
        .commit_all();
    blog.build()
        .has(&["lock-lost", &format!("git checkout {} --", commit.trim())]);
}

#[test]
fn without_git_the_ids_of_a_deleted_lock_can_be_adopted_from_the_feed_that_was_there() {
    let blog = with_a_renamed_post();
    let before = blog.ids();
    blog.remove("atomgen.lock")
        .build()
        .has(&["lock-lost", "atomgen adopt .atomgen/former-feed.atom"]);
    blog.run(0, &["adopt", ".atomgen/former-feed.atom"]);
    blog.build();
    assert_eq!(blog.ids(), before);
}

#[test]
fn a_lock_that_is_made_again_with_the_same_ids_is_no_loss() {
    let blog = Blog::new("");
    blog.post("tea", "", "").build();
    blog.remove("atomgen.lock").run(0, &["build", "--strict"]);
}

#[test]
fn a_clock_that_goes_back_keeps_what_is_published_and_releases_nothing_else() {
    let blog = Blog::new("[feed]\ntombstones = true");
    blog.post("a", "date: 2024-03-01", &prose(1))
        .post("c", "date: 2024-03-05", &prose(2))
        .build();
    let before = blog.output();
    blog.post("b", "date: 2024-03-04", &prose(3));
    blog.run(0, &["build", "--now", "2024-03-02"])
        .has(&["clock-behind", "posts/c.md"]);
    assert_eq!(blog.output(), before);
    blog.post("c", "date: 2024-03-06", &prose(2))
        .run(0, &["build", "--now", "2024-03-02"]);
    assert_eq!(blog.titles(), ["a"]);
}

#[test]
fn no_tombstone_is_older_than_its_entry() {
    let blog = Blog::new("[feed]\ntombstones = true");
    blog.post("a", "date: 2024-01-01", &prose(1))
        .post("b", "date: 2024-03-03", &prose(2))
        .build();
    blog.remove("posts/b.md")
        .run(0, &["build", "--now", "2024-03-01"]);
    has(
        &blog.read("public/feed.atom"),
        &["when=\"2024-03-03T00:00:00Z\""],
    );
}

#[test]
fn a_new_post_that_its_date_puts_behind_the_limit_is_noted_once() {
    let blog = Blog::new("[feed]\nlimit = 1");
    blog.post("a", "", &prose(1))
        .post("b", "date: 2024-02-01", &prose(2));
    blog.build().lacks(&["limit"]);
    blog.post("slow", "date: 2024-01-01", &prose(3))
        .build()
        .has(&["behind-limit", "posts/slow.md"]);
    blog.build().lacks(&["limit"]);
}
