//! Atom, JSON Feed, RSS 1.0, and feeds that are not well-formed.

use super::*;
use crate::harness::has;

const MOVED: &str = "https://moved.example/";

/// The site after the switch and a move, with one further feed that `write` makes.
fn moved(path: &'static str, write: fn(&str, &[Item]) -> String) -> (Site, Said) {
    let mut site = Site::new();
    site.more = Box::new(move |url, items| vec![(path.into(), write(url, items))]);
    site.adopt();
    site.url = MOVED.into();
    let said = site.publish();
    (site, said)
}

#[test]
fn atom_keeps_its_own_id_and_stays_valid_whatever_its_content_was() {
    let (site, _) = moved("atom.xml", |url, items| {
        let entry = |item: &Item| {
            let (title, link, teaser) = (&item.title, &item.link, teaser(item.number));
            let text = match item.number {
                1 => format!("<a:summary>{teaser}</a:summary>"),
                2 => format!("<a:content xml:lang='en' type = 'text'>{teaser}</a:content>"),
                3 => format!(
                    "<a:content type=\"xhtml\"><div xmlns=\"http://www.w3.org/1999/xhtml\"><p>{teaser}</p></div></a:content>"
                ),
                4 => format!("<a:content type=\"text/html\" src=\"{link}\"/><a:summary/>"),
                _ => format!(
                    "<a:summary>A film</a:summary><a:content type=\"video/mp4\" src=\"{url}a.mp4\"/>"
                ),
            };
            format!(
                "<a:entry><a:title>{title}</a:title><a:id>{link}</a:id><a:link href='{link}'/><a:updated>2020-03-09T10:00:00Z</a:updated>{text}</a:entry>"
            )
        };
        let head = format!(
            "<a:id>{url}</a:id><a:title>Notes</a:title><a:updated>2020-03-09T10:00:00Z</a:updated><a:author><a:name>A</a:name></a:author>"
        );
        format!(
            "<a:feed xmlns:a=\"http://www.w3.org/2005/Atom\">{head}{}</a:feed>",
            items.iter().map(entry).collect::<String>()
        )
    });
    let (text, contents) = (site.feed("atom.xml"), site.values("atom.xml", "content"));
    let found = atomgen::atom::validate("atom.xml", text.as_bytes());
    assert!(
        found
            .iter()
            .all(|found| found.severity() != atomgen::Severity::Error),
        "{found:?}"
    );
    assert_eq!(site.values("atom.xml", "id"), site.ids(MAIN));
    has(
        &text,
        &[
            "<a:id>https://blog.example/</a:id>",
            "type=\"html\" xml:lang='en'>",
            "a.mp4",
        ],
    );
    for title in ["Post 1", "Post 2", "Post 3", "Post 4"] {
        assert_eq!(contents[title], site.blog.content(title));
    }
}

#[test]
fn content_has_all_that_a_whole_text_in_atoms_summary_had() {
    let (site, _) = moved("atom.xml", |_, items| {
        let entry = |Item {
                         title,
                         link,
                         number,
                     }: &Item| {
            let text =
                escaped(&(body(*number).replace("<p>", "<p id=a>") + "<p>Reply by email</p>"));
            format!(
                "<entry><title>{title}</title><id>{link}</id><summary type='html'>{text}</summary></entry>"
            )
        };
        format!(
            "<feed>{}</feed>",
            items.iter().map(entry).collect::<String>()
        )
    });
    assert_eq!(
        site.values("atom.xml", "content")["Post 2"],
        site.blog.content("Post 2") + "<p>Reply by email</p>"
    );
}

#[test]
fn content_that_only_names_the_page_becomes_the_body() {
    let (site, _) = moved("atom.xml", |_, items| {
        let entry = |Item { title, link, .. }: &Item| {
            format!("<entry><title>{title}</title><id>{link}</id><content src='{link}'/></entry>")
        };
        format!(
            "<feed>{}</feed>",
            items.iter().map(entry).collect::<String>()
        )
    });
    let contents = site.values("atom.xml", "content");
    assert_eq!(contents["Post 2"], site.blog.content("Post 2"));
}

#[test]
fn a_json_feed_that_states_its_version_last_is_found() {
    let (site, _) = moved("feed.json", |_, items| {
        let (link, padding) = (&items[0].link, " ".repeat(20_000));
        format!(
            r#"{{"items": [{{"id": "{link}"}}{padding}], "version": "https://jsonfeed.org/version/1"}}"#
        )
    });
    has(
        &site.feed("feed.json"),
        &[&format!("\"id\": \"{URL}posts/p5/"), &ending(5)],
    );
}

#[test]
fn json_feed_keeps_its_other_members() {
    let (site, _) = moved("feed.json", |_, items| {
        let item = |item: &Item| {
            let mut object = serde_json::json!({ "id": item.link, "url": item.link, "title": item.title, "_own": [1] });
            object[["content_text", "content_html"][item.number as usize % 2]] =
                teaser(item.number).into();
            object
        };
        let items: Vec<_> = items
            .iter()
            .map(item)
            .chain([serde_json::Value::Null])
            .collect();
        format!(
            "{{\"version\": \"https://jsonfeed.org/version/1.1\", \"items\": {:#}}}",
            serde_json::json!(items)
        )
    });
    let feed: serde_json::Value = serde_json::from_str(&site.feed("feed.json")).unwrap();
    for (item, number) in feed["items"].as_array().unwrap().iter().zip((1..=5).rev()) {
        assert_eq!(item["id"], format!("{URL}posts/p{number}/"));
        assert_eq!(
            item["content_html"],
            site.blog.content(&format!("Post {number}"))
        );
        assert_eq!(item["_own"][0], 1);
    }
    assert_eq!(feed["items"][1]["content_text"], teaser(4));
}

#[test]
fn rss_1_lists_the_ids_that_its_items_keep() {
    let (site, _) = moved("index.rdf", |url, items| {
        let listed: String = items
            .iter()
            .map(|item| format!("<rdf:li rdf:resource='{}'/>", item.link))
            .collect();
        let item = |Item { title, link, .. }: &Item| {
            format!("<item rdf:about='{link}'><title>{title}</title><link>{link}</link></item>")
        };
        format!(
            "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://purl.org/rss/1.0/'>\
             <channel><link>{url}</link><items><rdf:Seq>{listed}</rdf:Seq></items></channel>{}</rdf:RDF>",
            items.iter().map(item).collect::<String>()
        )
    });
    let old = "'https://blog.example/posts/p2/'";
    has(
        &site.feed("index.rdf"),
        &[&format!("resource={old}"), &format!("about={old}")],
    );
    has(
        &site.values("index.rdf", "encoded")["Post 2"],
        &[&ending(2)],
    );
}

#[test]
fn an_ill_formed_feed_comes_out_well_formed() {
    let (site, _) = moved("rss.xml", |url, items| {
        let item = |item: &Item| item.with("<description>Q&A&nbsp;\u{8}</description>");
        format!(
            "\n <?xml version=\"1.0\"?>{}",
            rss(url, items.iter().map(item))
        )
    });
    assert_eq!(site.ids("rss.xml"), site.ids(MAIN));
    assert_eq!(site.values("rss.xml", "description")["Post 2"], "Q&A\u{a0}");
}

#[test]
fn a_feed_that_is_cut_off_is_named_and_left_as_it_is() {
    let (site, said) = moved("rss.xml", |url, items| {
        rss(url, items.iter().map(Item::usual))[..500].to_owned()
    });
    said.has(&["warning", "public/rss.xml", "left as it is"]);
    assert_eq!(site.feed("rss.xml").len(), 500);
}

#[test]
fn a_guid_that_served_as_the_link_leaves_a_link_behind() {
    let (site, _) = moved("rss.xml", |url, items| {
        let item = |item: &Item| {
            item.usual()
                .replace(&format!("<link>{}</link>", item.link), "")
        };
        rss(url, items.iter().map(item))
    });
    assert_eq!(site.ids("rss.xml"), site.ids(MAIN));
    assert_eq!(site.values("rss.xml", "link"), site.values(MAIN, "link"));
}

#[test]
fn a_signed_feed_is_named_and_left_as_it_is() {
    let (site, said) = moved("rss.xml", |url, items| {
        let signature = "<Signature><SignatureValue>AA==</SignatureValue></Signature>".to_owned();
        rss(url, items.iter().map(Item::usual).chain([signature]))
    });
    said.has(&["public/rss.xml", "it is signed"]);
    assert!(site.values("rss.xml", "encoded").is_empty());
}
