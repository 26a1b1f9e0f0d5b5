//! The command itself, and which feeds are taken over.

use super::*;
use crate::harness::{has, lacks};

#[test]
fn adopting_writes_one_setting_and_says_what_subscribers_will_notice() {
    let site = Site::new();
    let before = site.generate().feed(MAIN);
    let said = site.adopt();
    assert_eq!(
        said.text,
        "Took over 2 feeds, with the ids of 5 posts: public/index.xml, public/tags/odd/index.xml.\n\
         No id changes. A new post gets its id as before: https://blog.example{path}\n\
         Summaries become full text in 8 items. To keep them short, set `content = \"summary\"` under [feed].\n\
         Commit atomgen.lock and atomgen.toml. Run `atomgen build` after each run of the generator.\n"
    );
    assert_eq!(site.blog.read("atomgen.toml"), "[built]\nreplace = true\n");
    assert_eq!(site.feed(MAIN), before);
    site.adopt().has(&["Nothing has changed"]);
    site.generate().blog.run(0, &["build", "--strict"]);
}

#[test]
fn the_settings_keep_their_comments_and_line_ends() {
    for (before, after) in [
        ("# Mine\n", "# Mine\n\n[built]\nreplace = true\n"),
        (
            "[built] # Pages\r\nreplace = false # Soon\r\n\r\n[feed]\r\nlimit = 3\r\n",
            "[built] # Pages\r\nreplace = true # Soon\r\n\r\n[feed]\r\nlimit = 3\r\n",
        ),
        (
            "built.folder = 'old'\n",
            "built.folder = \"public\"\nbuilt.replace = true\n",
        ),
        (
            "built = { replace = ['index.xml'] }\n",
            "built = { replace = ['index.xml'] }\n",
        ),
    ] {
        let site = Site::new();
        site.blog.put("atomgen.toml", before);
        site.adopt();
        assert_eq!(site.blog.read("atomgen.toml"), after);
    }
}

#[test]
fn facts_that_no_configuration_has_are_written_down() {
    let site = Site::new();
    site.generate()
        .blog
        .remove("hugo.toml")
        .put("atomgen.toml", "author = 'A'");
    fs::rename(site.blog.root.join("public"), site.blog.root.join("dist")).unwrap();
    site.blog.run(0, &["adopt", "--built", "dist"]);
    let settings = site.blog.read("atomgen.toml");
    has(
        &settings,
        &[
            "url = \"https://blog.example/\"",
            "title = \"Notes\"",
            "folder = \"dist\"",
        ],
    );
    lacks(&settings, &["posts ="]);
    site.blog.run(0, &["build"]);
    has(&site.blog.read("dist/index.xml"), &[&ending(2)]);
}

#[test]
fn a_build_for_a_local_server_or_a_preview_is_not_adopted() {
    for host in [
        "localhost:1313",
        "deploy-preview-7--notes.netlify.app",
        "staging.example",
    ] {
        let mut site = Site::new();
        site.url = format!("http://{host}/");
        site.generate().edit("hugo.toml", &site.url, URL);
        let said = site.blog.run(1, &["adopt", "--built", "public"]);
        said.has(&[host.trim_end_matches(":1313")]);
        assert!(!site.blog.root.join("atomgen.lock").exists());
        assert!(!site.blog.root.join("atomgen.toml").exists());
    }
}

#[test]
fn a_site_without_a_feed_is_told_what_to_run() {
    let site = Site::new();
    site.generate()
        .blog
        .remove("public/index.xml")
        .remove(&format!("public/{TAG}"));
    site.blog
        .run(1, &["adopt", "--built", "public"])
        .has(&["no feed", "build --built"]);
}

#[test]
fn stale_feeds_and_other_peoples_are_named_and_left_alone() {
    let mut site = Site::new();
    site.more = Box::new(|url, items| {
        let stale = rss(url, items.iter().map(Item::usual)).replace(url, "https://old.example/");
        let friend = |number| Item {
            title: format!("A friend's {number}"),
            link: format!("https://friend-{number}.example/posts/p1/"),
            number,
        };
        let planet = [friend(7).usual(), friend(8).usual(), items[0].usual()];
        vec![
            ("old.xml".into(), stale),
            ("planet.xml".into(), rss(url, planet)),
        ]
    });
    let before = ["old.xml", "planet.xml"].map(|path| site.generate().feed(path));
    site.adopt().has(&[
        "old.xml",
        "built for old.example",
        "planet.xml",
        "Took over 2 feeds",
    ]);
    site.publish();
    assert_eq!(
        ["old.xml", "planet.xml"].map(|path| site.feed(path)),
        before
    );
}

#[test]
fn a_list_narrows_the_feeds_and_a_pattern_without_one_is_named() {
    let site = Site::new();
    site.adopt();
    site.blog.put(
        "atomgen.toml",
        "built.replace = ['/tags/*/index.xml', 'rss.xml']",
    );
    let before = site.generate().feed(MAIN);
    site.build().has(&["warning", "no feed at `rss.xml`"]);
    assert_eq!(site.feed(MAIN), before);
    has(&site.feed(TAG), &[&ending(3)]);
}

#[test]
fn a_main_feed_that_is_gone_is_warned_of() {
    let site = Site::new();
    site.adopt();
    site.generate().blog.remove("public/index.xml");
    site.build()
        .has(&["warning[feed-gone]", "public/index.xml"]);
    has(&site.feed(TAG), &[&ending(3)]);
}

#[test]
fn encryption_and_replacing_do_not_go_together() {
    let site = Site::new();
    site.generate().blog.put("atomgen.toml", "[encrypt]\n");
    site.blog
        .run(1, &["adopt", "--built", "public"])
        .has(&["leaks-encrypted"]);
    site.blog
        .put("atomgen.toml", "built.replace = true\n[encrypt]\n");
    site.blog.refuse().has(&["leaks-encrypted", "`replace`"]);
}

#[test]
fn our_feed_makes_way_for_the_generators_at_its_usual_path() {
    let mut site = Site::new();
    site.more =
        Box::new(|url, items| vec![("feed.atom".into(), rss(url, items.iter().map(Item::usual)))]);
    site.adopt().has(&["atomgen.atom"]);
    site.generate().blog.run(0, &["build", "--strict"]);
    assert_eq!(site.ids("feed.atom"), site.ids(MAIN));
    assert_eq!(site.blog.feed_at("atomgen.atom").entries.len(), 5);
}

#[test]
fn feeds_are_edited_in_the_built_folder_unless_a_flag_names_another() {
    let site = Site::new();
    site.blog.put("atomgen.toml", "output = 'ours'\n");
    site.adopt();
    let before = site.feed(MAIN);
    site.blog.run(0, &["build", "--output", "trial"]);
    has(&site.blog.read("trial/index.xml"), &[&ending(2)]);
    site.blog
        .run(1, &["build", "--check"])
        .has(&["would write public/index.xml"]);
    assert_eq!(site.feed(MAIN), before);
    site.build();
    has(&site.feed(MAIN), &[&ending(2)]);
    assert!(!site.blog.root.join("ours/index.xml").exists());
}

#[test]
fn a_compressed_copy_of_an_edited_feed_is_named() {
    let site = Site::new();
    site.adopt();
    site.blog
        .put("public/index.xml.gz", "")
        .run(0, &["build"])
        .has(&["stale-copy"])
        .lacks(&["ids-not-adopted"]);
}
