//! What `adopt` and `diff` learn from an old feed besides its ids, and JSON Feed.

use serde_json::{Value, json};

use crate::harness::{Blog, URL};

/// Posts `p1` to `p6`, of the first of January to June at ten o'clock, in no zone.
fn six_posts(settings: &str) -> Blog {
    let blog = Blog::new(settings);
    for month in 1..=6 {
        blog.post(
            &format!("p{month}"),
            &format!("date: 2024-0{month}-01 10:00"),
            "Text.",
        );
    }
    blog
}

/// An item for each of `months`, newest first. `N` in `link` stands for the month.
fn rss(months: std::ops::RangeInclusive<u8>, link: &str, time: impl Fn(u8) -> String) -> String {
    let item = |month: u8| {
        let link = format!("{URL}{}", link.replace('N', &month.to_string()));
        format!(
            "<item><title>p{month}</title><link>{link}</link><guid>{link}</guid>\
             <pubDate>2024-0{month}-01 {}</pubDate></item>",
            time(month)
        )
    };
    let items: String = months.rev().map(item).collect();
    format!("<rss version='2.0'><channel>{items}</channel></rss>")
}

fn in_utc(_: u8) -> String {
    "10:00 +0000".into()
}

fn with_self_link(rss: &str, path: &str) -> String {
    let link = format!("<link xmlns='http://www.w3.org/2005/Atom' rel='self' href='{URL}{path}'/>");
    rss.replace("<channel>", &format!("<channel>{link}"))
}

fn json_feed(items: Value) -> String {
    let (version, address) = (
        "https://jsonfeed.org/version/1.1",
        format!("{URL}feed.json"),
    );
    json!({ "version": version, "feed_url": address, "items": items }).to_string()
}

fn adopt(blog: &Blog, feed: &str) -> Value {
    blog.put("old", feed);
    blog.run(0, &["adopt", "old", "--format", "json"]).json()
}

fn warnings(report: &Value) -> Vec<(&str, &str)> {
    let all = report["diagnostics"].as_array().unwrap().iter();
    all.filter(|found| found["severity"] == "warning")
        .map(|found| {
            (
                found["code"].as_str().unwrap(),
                found["file"].as_str().unwrap(),
            )
        })
        .collect()
}

#[test]
fn a_feed_that_agrees_with_the_site_gets_no_advice_and_no_warning() {
    let feed = with_self_link(&rss(1..=6, "pN/?utm_source=feed", in_utc), "feed.atom");
    let report = adopt(&six_posts(""), &feed);
    assert_eq!(
        (&report["matched"], &report["settings"]),
        (&json!(6), &json!(""))
    );
    assert_eq!(report["diagnostics"], json!([]));
}

#[test]
fn the_printed_settings_give_the_old_links_and_times_and_older_posts_their_ids() {
    let blog = six_posts("");
    blog.build();
    let feed = rss(3..=6, "log/2024/0N/pN.html", |_| "10:00 +0530".into());
    let report = adopt(&blog, &with_self_link(&feed, "log/all.xml"));
    assert_eq!(report["permalink"], "/log/{year}/{month}/{slug}.html");
    assert_eq!(report["timezone"], "+05:30");
    assert_eq!(warnings(&report), [("link-changed", "atomgen.toml")]);

    let settings = blog
        .read("atomgen.toml")
        .replace("permalink", "# permalink");
    blog.put(
        "atomgen.toml",
        settings + report["settings"].as_str().unwrap(),
    );
    blog.run(0, &["build", "--strict"]);
    let diff = blog
        .run(
            0,
            &["diff", "old", "public/log/all.xml", "--format", "json"],
        )
        .json();
    for list in ["new", "updated", "gone", "moved"] {
        assert_eq!(diff[list], json!([]), "{list}");
    }
    assert!(
        blog.read("atomgen.lock")
            .contains(&format!(" {URL}log/2024/01/p1.html "))
    );
    assert_eq!(adopt(&blog, &blog.read("old"))["settings"], "");
}

#[test]
fn a_zone_with_summer_time_is_named_even_from_a_feed_in_utc() {
    for (zone, winter, summer) in [("America/New_York", 15, 14), ("Europe/London", 10, 9)] {
        let time = |month| format!("{:02}:00 +0000", if month < 4 { winter } else { summer });
        assert_eq!(
            adopt(&six_posts(""), &rss(1..=6, "pN/", time))["timezone"],
            zone
        );
    }
    let behind = rss(1..=6, "pN/", |_| "13:30 +0000".into());
    assert_eq!(adopt(&six_posts(""), &behind)["timezone"], "-03:30");
}

#[test]
fn times_that_no_zone_explains_get_no_advice() {
    let scattered = rss(1..=6, "pN/", |month| format!("1{month}:00 +0000"));
    assert_eq!(adopt(&six_posts(""), &scattered)["timezone"], Value::Null);
    let blog = Blog::new("");
    blog.post("p1", "date: 2024-01-01T10:00:00Z", "");
    let shifted = rss(1..=1, "pN/", |_| "10:00 +0900".into());
    assert_eq!(adopt(&blog, &shifted)["timezone"], Value::Null);
}

#[test]
fn a_zone_that_only_decides_the_day_in_a_link_is_found() {
    let blog = Blog::with(&[
        ("_config.yml", "permalink: /:month/:day/:title/"),
        (
            "_posts/2024-01-01-p1.md",
            "---\ntitle: p1\ndate: 2024-01-01 20:00:00 -0800\n---\n",
        ),
    ]);
    let report = adopt(&blog, &rss(1..=1, "01/01/pN/", |_| "20:00 -0800".into()));
    assert_eq!(report["timezone"], "-08:00");
    assert_eq!(warnings(&report), []);
}

#[test]
fn a_link_that_no_rule_explains_is_named_but_one_to_another_site_is_not() {
    let feed = rss(1..=6, "pN/", in_utc)
        .replace("/p2/", "/special/")
        .replace(&format!("{URL}p3/"), "https://other.example/story");
    let report = adopt(&six_posts(""), &feed);
    assert_eq!(warnings(&report), [("link-changed", "posts/p2.md")]);
    assert_eq!(report["permalink"], Value::Null);
}

#[test]
fn a_limit_is_advised_only_where_older_posts_would_come_into_view() {
    for (months, settings, advice) in [
        (1..=6, "", ""),
        (1..=3, "", ""),
        (4..=6, "", "[feed]\nlimit = 3\n"),
        (3..=4, "[feed]\nlimit = 4", ""),
        (3..=4, "[feed]\nlimit = 5", "[feed]\nlimit = 2\n"),
    ] {
        let report = adopt(&six_posts(settings), &rss(months, "pN/", in_utc));
        assert_eq!(report["settings"], advice);
    }
}

#[test]
fn without_a_self_link_the_path_is_the_generators_for_that_format() {
    let blog = Blog::with(&[
        ("docusaurus.config.js", "export default {};"),
        ("blog/2024-01-01-a.md", "# A"),
        ("atom.xml", "<rss><channel/></rss>"),
    ]);
    blog.run(0, &["adopt", "atom.xml"])
        .has(&["path = \"blog/rss.xml\""]);
}

#[test]
fn items_without_a_guid_are_counted_and_keep_their_links_as_ids() {
    let (blog, guid) = (six_posts(""), format!("<guid>{URL}p2/</guid>"));
    blog.put("old", rss(1..=6, "pN/", in_utc).replace(&guid, ""))
        .run(0, &["adopt", "old"])
        .has(&["warning", "no `guid` in 1 of its 6 items", "6 of 6"]);
    blog.build();
    assert_eq!(blog.entry("p2").id, format!("{URL}p2/"));
}

#[test]
fn diff_lists_links_that_moved_but_not_those_that_only_gained_a_query() {
    let blog = Blog::empty();
    let old = rss(1..=4, "pN/", in_utc);
    let new = old
        .replace("p1/</link>", "first/</link>")
        .replace("p2/</link>", "p2/?ref=feed</link>")
        .replace("p3/</link>", "%703/</link>");
    blog.put("old", old).put("new", new);
    blog.run(0, &["diff", "old", "new"]).has(&[
        &format!("link moved: p1 (was {URL}p1/, would be {URL}first/)"),
        "1 link moved",
    ]);
    let diff = blog
        .run(0, &["diff", "new", "old", "--format", "json"])
        .json();
    assert_eq!(diff["moved"].as_array().unwrap().len(), 1);
    assert_eq!(diff["moved"][0]["old_link"], format!("{URL}first/"));
}

#[test]
fn a_json_feed_is_adopted_and_compared() {
    let blog = six_posts("");
    let feed = json_feed(json!([
        { "id": "urn:x:3", "url": format!("{URL}p3/"), "title": null, "content_text": "a < b" },
        { "id": "urn:x:\u{1}2", "title": "p2", "date_published": "2024-02-01T10:00:00Z" },
        { "id": 12345678901234567890_u64, "url": format!("{URL}p1/"), "date_modified": 7 },
    ]));
    blog.put("old", format!("\u{feff}\n{feed}")).build();
    blog.run(1, &["diff", "old", "public/feed.atom"])
        .has(&["3 repeated"]);
    blog.run(0, &["adopt", "old", "--allow-invalid-ids"])
        .has(&["3 of 3", "json = \"feed.json\""])
        .lacks(&["path ="]);
    blog.run(0, &["build"]);
    let ids: Vec<String> = blog.ids().into_values().take(3).collect();
    assert_eq!(ids, ["12345678901234567890", "urn:x:2", "urn:x:3"]);
    blog.run(0, &["diff", "old", "public/feed.atom"])
        .has(&["3 new", "0 repeated"]);
}

#[test]
fn json_that_is_no_feed_is_refused_with_its_line() {
    let blog = Blog::empty();
    let too_many = json_feed(Value::Array(vec![json!({}); 100_001]));
    for (text, said) in [
        ("{\"items\": []}", "`version`"),
        ("{\n\"version\": \"é\",\n\"items\": [é", "old:3"),
        (
            "{\"version\": \"https://jsonfeed.org/version/1\"}",
            "`items`",
        ),
        (&json_feed(json!([1])), "cannot be read"),
        (&too_many, "more than 100000 entries"),
    ] {
        blog.put("old", text)
            .run(1, &["diff", "old", "old"])
            .has(&[said]);
    }
}
