//! One cause gives one warning with a count, and only JSON lists its findings one by one.

use crate::harness::Blog;

#[test]
fn warnings_of_one_kind_are_one_even_if_each_names_its_own_value() {
    let blog = Blog::new("");
    for number in 0..12 {
        blog.post(&number.to_string(), &format!("updated: day{number}"), "");
    }
    let terminal = blog.build();
    terminal.has(&["12 in all", "`day7`"]);
    assert_eq!(terminal.text.matches("warning[").count(), 1);

    let github = blog.run(0, &["build", "--format", "github"]);
    github.has(&["12 in all", "posts/7.md:2:10: `day7`"]);
    assert_eq!(github.text.matches("::warning ").count(), 1);

    let json = blog.run(0, &["build", "--format", "json"]).json();
    assert_eq!(json["diagnostics"].as_array().unwrap().len(), 12);
}

#[test]
fn errors_stand_at_their_own_lines_until_they_are_too_many_for_that() {
    let blog = Blog::new("");
    for (posts, annotations) in [(3, 3), (25, 1)] {
        for number in 0..posts {
            blog.post(&number.to_string(), "date: soon", "");
        }
        let github = blog.run(1, &["build", "--format", "github"]);
        assert_eq!(github.text.matches("::error ").count(), annotations);
        assert_eq!(blog.refuse().text.matches("error[").count(), annotations);
    }
}
