//! An item gets our body, and never less than it had.

use super::*;
use crate::harness::{has, lacks};

/// The site after the switch, where each item's description is what `text` makes of its number.
fn switched(text: impl Fn(u64) -> String + 'static) -> (Site, Said) {
    let site = Site::with(move |item| item.with(&description(&text(item.number))));
    let said = site.adopt();
    site.publish();
    (site, said)
}

#[test]
fn only_the_content_is_added_to_a_feed_of_summaries() {
    let site = Site::new();
    let before = site.generate().feed(MAIN);
    site.adopt();
    site.publish();
    let mut after = site.feed(MAIN);
    for (_, content) in site.values(MAIN, "encoded") {
        let content = escaped(&content).replace('>', "&gt;");
        after = after.replace(&format!("<content:encoded>{content}</content:encoded>"), "");
    }
    let declaration = " xmlns:content=\"http://purl.org/rss/1.0/modules/content/\"";
    assert_eq!(after.replace(declaration, ""), before);
    assert_eq!(site.text(2), site.blog.content("Post 2"));
}

#[test]
fn a_description_with_the_whole_text_keeps_it_and_its_reply_link() {
    let reply = "<p><a href=\"mailto:me@blog.example\">Reply by email</a></p>";
    let (site, said) = switched(move |number| body(number).replace("<p>", "<p class=a>") + reply);
    said.has(&["\"Reply by email\" in 5 items"])
        .lacks(&["Summaries"]);
    assert!(site.values(MAIN, "encoded").is_empty());
    assert_eq!(site.text(2), site.blog.content("Post 2") + reply);
}

#[test]
fn a_summarys_cover_comes_along_unless_it_is_dead_or_hidden() {
    let (site, _) = switched(|number| {
        let pictures = "<img src=\"https://pictures.example/cover.jpg\"><img src=gone.png>\
                        <span hidden><img src=\"https://pictures.example/secret.jpg\"></span>";
        format!("<p>{pictures}{}</p>", teaser(number))
    });
    assert!(
        site.text(2)
            .starts_with("<p><img src=\"https://pictures.example/cover.jpg\"")
    );
    has(&site.text(2), &[&ending(2)]);
    lacks(&site.text(2), &["gone", "secret"]);
}

#[test]
fn prose_that_only_the_generators_item_has_is_not_lost() {
    let site = Site::with(|item| {
        let only_here =
            "</p><p>Subscribers alone get this sentence, and <a href=../p1/>this link</a>.</p>";
        item.with(&description(
            &body(item.number).replacen("</p>", only_here, 1),
        ))
    });
    site.adopt();
    site.publish().has(&["p2.md", "keeps the generator's text"]);
    has(
        &site.text(2),
        &[
            "Subscribers alone",
            "href=\"https://blog.example/posts/p1/\"",
            &ending(2),
        ],
    );
}

#[test]
fn an_excerpt_in_the_contents_place_grows_and_loses_its_read_more() {
    let site = Site::with(|item| {
        let text = format!(
            "<p>{}</p><a href=\"{}#more\">Read more</a>",
            teaser(item.number),
            item.link
        );
        item.with(&format!(
            "<content:encoded><![CDATA[{text}]]></content:encoded>"
        ))
    });
    site.adopt();
    site.publish();
    assert_eq!(site.text(2), site.blog.content("Post 2"));
}

#[test]
fn a_player_stays_where_it_stood() {
    let player = "<iframe src=\"https://player.example/embed/1\" width=\"560\"></iframe>";
    let site =
        Site::with(move |item| item.with(&description(&body(item.number).replace('\n', player))));
    site.adopt();
    site.generate().edit(
        "public/posts/p2/index.html",
        "</p>\n",
        &format!("</p>{player}"),
    );
    site.edit("content/posts/p2.md", "\n\n", &format!("\n\n{player}\n\n"))
        .build();
    for number in [1, 2] {
        assert_eq!(site.text(number).matches(player).count(), 1);
    }
    assert!(site.text(2).find(player) < site.text(2).find(&ending(2)));
}

#[test]
fn one_line_keeps_summaries_short() {
    let site = Site::new();
    site.blog.put("atomgen.toml", "feed.content = 'summary'\n");
    site.adopt().lacks(&["full text"]);
    let before = site.feed(MAIN);
    site.build();
    assert_eq!(site.feed(MAIN), before);
}

#[test]
fn summaries_grow_newest_first_past_the_limit_until_the_feed_is_full() {
    let site = Site::new();
    site.blog.put("atomgen.toml", "feed.limit = 1\n");
    site.adopt();
    let picture = |bytes| {
        format!(
            "<img alt=A src=\"data:image/png;base64,{}\">",
            "A".repeat(bytes)
        )
    };
    for (number, bytes) in [(5, 5_400_000), (4, 3_000_000), (3, 1_500_000), (2, 900_000)] {
        let page = format!("public/posts/p{number}/index.html");
        site.edit(&page, "</p>\n", &format!("{}</p>", picture(bytes)));
    }
    site.build()
        .has(&["3 older items keep the generator's text"]);
    let grown: Vec<String> = site.values(MAIN, "encoded").into_keys().collect();
    assert_eq!(grown, ["Post 3", "Post 4"]);
    assert!(site.feed(MAIN).len() < 5 << 20);
}

#[test]
fn broken_links_are_mended_and_others_stay() {
    let site = Site::with(|item| {
        let link = match item.number {
            1 => "/posts/p1/".to_owned(),
            2 => "blog.example/posts/p2/".to_owned(),
            3 => format!("{URL}wrong/p3.html?utm_source=feed"),
            4 => "https://friend.example/posts/p1/".to_owned(),
            _ => format!("{}?utm_source=feed", item.link),
        };
        let item_with_link = Item {
            link,
            title: item.title.clone(),
            ..*item
        };
        item_with_link.with_guid(&format!("n{}", item.number))
    });
    site.adopt();
    site.publish();
    let links: Vec<String> = site.values(MAIN, "link").into_values().collect();
    let expected = [
        "https://blog.example/posts/p1/",
        "https://blog.example/posts/p2/",
        "https://blog.example/posts/p3/?utm_source=feed",
        "https://friend.example/posts/p1/",
        "https://blog.example/posts/p5/?utm_source=feed",
    ];
    assert_eq!(links, expected);
    (1..=5).for_each(|number| has(&site.text(number), &[&ending(number)]));
}

#[test]
fn links_that_lack_the_slash_after_the_host_are_mended() {
    let site = Site::with(|item| item.usual().replace("example/", "example"));
    site.adopt();
    site.publish();
    assert_eq!(
        site.values(MAIN, "link")["Post 2"],
        format!("{URL}posts/p2/")
    );
    assert_eq!(site.ids(MAIN)["Post 2"], "https://blog.exampleposts/p2/");
    has(&site.text(2), &[&ending(2)]);
}

#[test]
fn an_item_without_a_guid_is_named_and_left_alone() {
    let bare = |item: &Item| item.rss("", &description("<a href=../p1/>A teaser</a>"));
    let site = Site::with(move |item| {
        if item.number == 2 {
            bare(item)
        } else {
            item.usual()
        }
    });
    site.adopt().has(&["without a `guid`", "`Post 2`"]);
    site.publish();
    assert_eq!(site.text(2), "<a href=../p1/>A teaser</a>");
    assert!(!site.ids(MAIN).contains_key("Post 2"));
}

#[test]
fn line_numbers_are_not_taken_for_text_that_the_page_lacks() {
    let numbers: String = (1..40).map(|line| format!("{line}<br>")).collect();
    let (site, said) = switched(move |number| {
        body(number).replace('\n', &format!("<pre>{numbers}</pre>")) + "<div>1<br>2</div>"
    });
    said.lacks(&["Only the old items", "generator's text"]);
    assert_eq!(site.text(2), site.blog.content("Post 2"));
}

#[test]
fn a_feed_of_link_posts_is_the_sites_own() {
    let site = Site::with(|item| {
        let link = format!("https://friend.example/{}/", item.number);
        let outside = Item {
            link,
            title: item.title.clone(),
            ..*item
        };
        outside
            .with_guid(&item.link)
            .replace("</title>", " →</title>")
            .replace("Post", "On")
    });
    site.adopt();
    site.publish();
    has(&site.values(MAIN, "encoded")["On 2 →"], &[&ending(2)]);
    assert_eq!(
        site.values(MAIN, "link")["On 2 →"],
        "https://friend.example/2/"
    );
}
