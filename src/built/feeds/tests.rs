use super::oracle::check_reading;
use super::*;

fn parse(text: &str) -> FeedFile {
    check_reading(text.as_bytes());
    FeedFile::parse("feed", text.into()).unwrap()
}

fn refusal(text: &str) -> String {
    FeedFile::parse("feed", text.into())
        .unwrap_err()
        .to_string()
}

fn rss(item: &str) -> String {
    format!("<rss><channel><item>{item}</item><item><guid>last</guid></item></channel></rss>")
}

const SOUND: &str = "<?xml version='1.0' encoding='UTF-8'?>\r\n<?xml-stylesheet href='a.xsl'?>\n\
    <rss xmlns:c='http://purl.org/rss/1.0/modules/content/'><channel><title>T &amp; U</title>\
    <link>https://a.example/</link><managingEditor>a@a.example (Ada)</managingEditor><!-- A -->\
    <item><guid isPermaLink=\"false\">&#49;</guid><description>&lt;p>a</description>\
    <c:encoded><![CDATA[<p>b &amp; c]]></c:encoded><enclosure url='a?b&amp;c'/></item></channel></rss>";
const ATOM: &str = "<feed xml:lang='de' xml:base='https://a.example/'><id>f</id><entry><id>e</id>\
    <link href='en/' hreflang='en'/><link href='a.md' type='text/markdown'/>\
    <link href='de/' hreflang='de'/><summary>a &lt; b</summary>\
    <content type=\"xhtml\"><div><p>b</p></div></content></entry></feed>";
const JSON: &str = r#"{"version": "https://jsonfeed.org/version/1", "author": {"name": "Ada"},
    "items": [null, {"id" : 7, "content_html": null, "content_text": "a < b"}]}"#;

#[test]
fn a_sound_feed_keeps_its_bytes_and_says_where_its_values_are() {
    let file = parse(SOUND);
    assert_eq!((file.text.as_str(), file.repair), (SOUND, Repair::None));
    assert_eq!(file.feed.title.as_deref(), Some("T & U"));
    assert_eq!(file.feed.author.as_deref(), Some("Ada"));
    let item = &file.places.items[0];
    assert_eq!(&SOUND[item.id.clone().unwrap().inner], "&#49;");
    assert_eq!(item.body(SOUND), "<p>b &amp; c");
    assert_eq!(file.feed.items[0].id(), Some("1"));
}

#[test]
fn titles_are_read_as_their_writers_meant_them() {
    for (written, meant) in [
        ("Q&A & more", "Q&A & more"),
        ("a&nbsp;b&hellip; &nosuch;", "a\u{a0}b… &nosuch;"),
        ("a\u{8}b&#8;c&#xD800;", "abc"),
        ("1 < 2 <3 ]]> ]]&#0;>", "1 < 2 <3 ]]> ]]>"),
        ("Vec<T> &amp; </b>", "Vec<T> & </b>"),
        ("<a href=b>", "<a href=b>"),
        ("a<!-- b -- c -->d", "ad"),
    ] {
        let file = parse(&rss(&format!("<title>{written}</title>")));
        assert_eq!(file.feed.items[0].title, meant);
        assert_eq!((file.feed.items.len(), file.repair), (2, Repair::Harmless));
    }
}

#[test]
fn html_that_a_template_did_not_escape_stays_html() {
    for html in ["<p>a &lt; b</p>", "<p>a &lt; b&nbsp;<br><img src=c>"] {
        let file = parse(&rss(&format!("<description>{html}</description>")));
        assert_eq!(file.places.items[0].body(&file.text), html);
    }
    let file = parse(&ATOM.replace("</p>", "<br>"));
    assert!(file.text.contains("type=\"html\""));
    assert_eq!(file.places.items[0].body(&file.text), "<div><p>b<br></div>");
}

#[test]
fn the_prolog_and_the_namespaces_are_mended() {
    let item = "<title>&own;</title><dc:creator>Ada</dc:creator><o:p a='1' a='1' b='<&'/>";
    let doctype = "<!DOCTYPE rss [<!ENTITY in 'it&apos;s'><!ENTITY own '&in; >'>]>";
    let declaration = "\n <?xml version='1.0' encoding='ISO-8859-1'?>";
    let file = parse(&format!("{declaration}{doctype}{}", rss(item)));
    assert!(
        file.text
            .starts_with("<?xml version=\"1.0\" encoding=\"utf-8\"?><rss>")
    );
    assert_eq!(file.feed.items[0].title, "it's >");
    assert_eq!(file.repair, Repair::Harmless);
}

#[test]
fn a_repair_that_drops_something_says_so() {
    for text in [rss("") + "<p>Served by a cache", rss("<a b='1' b='2'/>")] {
        assert!(matches!(parse(&text).repair, Repair::Lossy(_)), "{text}");
    }
}

#[test]
fn a_feed_whose_items_cannot_be_told_apart_is_refused() {
    for text in [
        rss("<title>a") + "<title>b</title>",
        rss("<enclosure url='a'>"),
        rss("").replace("</rss>", ""),
        rss("\n<<<<<<< HEAD\n"),
    ] {
        assert!(refusal(&text).contains("not well-formed"), "{text}");
    }
}

#[test]
fn each_limit_is_an_error() {
    let attributes: String = (0..300).map(|n| format!(" a{n}=''")).collect();
    let bomb: String = (1..12)
        .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(9)))
        .collect();
    let bomb = format!("<!ENTITY e0 '{}'>{bomb}", "a".repeat(9999));
    let with_entities = |entities: &str| format!("<!DOCTYPE rss [{entities}]>{}", rss("&e11;"));
    for (text, said) in [
        (rss(&"<a>".repeat(300)), "more than 256 deep"),
        (rss(&format!("<a{attributes}/>")), "256 attributes"),
        (with_entities(&bomb), "expand to more than 16 MiB"),
        (with_entities("<!ENTITY e11 '&e11;'>"), "expand to more"),
        (rss(&"<title><!--</title>".repeat(9000)), "never closed"),
    ] {
        assert!(refusal(&text).contains(said), "{said}");
    }
}

#[test]
fn rss_has_items_in_any_namespace_and_in_version_1() {
    let named =
        rss("<link>a</link>").replace("<rss>", "<rss xmlns='http://backend.userland.com/rss2'>");
    assert_eq!(parse(&named).feed.items[0].id(), Some("a"));
    let first = "<rdf:RDF xmlns='http://purl.org/rss/1.0/'><channel><title>T</title></channel>\
        <item rdf:about='urn:a'><link>b</link><dc:date>2024-03-01</dc:date></item></rdf:RDF>";
    let item = &parse(first).feed.items[0];
    assert_eq!(
        (item.id(), item.link.as_deref()),
        (Some("urn:a"), Some("b"))
    );
    assert!(item.published.is_some());
}

#[test]
fn an_entrys_link_is_not_that_of_a_translation_or_of_another_format() {
    let link = |text: &str| parse(text).feed.items.remove(0).link.unwrap();
    assert_eq!(link(ATOM), "https://a.example/de/");
    let unmarked = ATOM
        .replace(" hreflang='de'", "")
        .replace("xml:lang='de'", "");
    assert_eq!(link(&unmarked), "https://a.example/de/");
}

#[test]
fn json_has_no_null_items_but_keeps_the_place_of_a_null_value() {
    let file = parse(JSON);
    assert_eq!(file.feed.author.as_deref(), Some("Ada"));
    let [item] = &file.places.items[..] else {
        panic!("one item was expected")
    };
    assert_eq!(&JSON[item.id.clone().unwrap().outer], "\"id\" : 7");
    assert_eq!(&JSON[item.content.clone().unwrap().inner], "null");
    assert_eq!(item.body(JSON), "a &lt; b");
}

#[test]
fn feeds_are_found_by_their_first_bytes() {
    let licensed = format!("<!-- {} -->\n{ATOM}", "Licence. ".repeat(200));
    let quoting = rss("<title><!-- Written by atomgen --></title>");
    let feeds = [
        ("a/feed", SOUND),
        ("a/index.html", &licensed),
        ("b.json", JSON),
        ("c.rdf", "\u{feff} <rdf:RDF a='b'><channel>"),
        ("d.xml", &quoting),
    ];
    let others = [
        ("index.html", "<!doctype html><html><rss>"),
        ("sitemap.xml", "<?xml version='1.0'?><urlset>"),
        (
            "entries/a.atom",
            "<entry xmlns='http://www.w3.org/2005/Atom'>",
        ),
        ("foaf.rdf", "<rdf:RDF a='b'><foaf:Person>"),
        (
            "search.json",
            "{\"text\": \"https://jsonfeed.org/version/1\"}",
        ),
        ("ours.atom", include_str!("../../../tests/golden/feed.atom")),
        ("empty", ""),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in feeds.iter().chain(&others) {
        let file = folder.path().join(path);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, text).unwrap();
        let is_feed = feeds.iter().any(|(feed, _)| feed == path);
        assert_eq!(is_feed_file(folder.path(), path), is_feed, "{path}");
    }
}

#[test]
fn whatever_damage_is_read_comes_out_well_formed() {
    #[rustfmt::skip]
    const PIECES: [&str; 28] = [
        "<", ">", "&", "]]>", "]", "<![CDATA[", "<!--", "-->", "-", "<?", "?>", "<?xml ", "'", "\"",
        "&#0;", "&nbsp;", "\u{1}", "é", " ", ":", " xmlns:c=''", " xmlns:xml='a'", " x:a='b'",
        "<p>", "</p>", "<title>", "</title>", "<!DOCTYPE a [<!ENTITY nbsp '<]'>]>",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let mut text = [SOUND, ATOM, JSON][random.usize(..3)].replace('\r', "");
        for _ in 0..random.usize(1..4) {
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..2) * random.usize(..9));
            text.replace_range(start..end, PIECES[random.usize(..PIECES.len())]);
        }
        check_reading(text.as_bytes());
    }
}
