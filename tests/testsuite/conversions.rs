//! Conversions to and from atom_syndication's types.

use atomgen::Severity;
use atomgen::atom::{self, Content, DeletedEntry, Entry, Feed, Link};

use crate::harness::has;

const FULL: &str = r#"<feed xmlns="http://www.w3.org/2005/Atom" xmlns:g="urn:x:geo"
    xmlns:dc="http://purl.org/dc/elements/1.1/" xml:lang="en" xml:base="https://e.example/">
  <id>urn:x:feed</id><title type="html">A &lt;b>feed&lt;/b></title><subtitle>Sub</subtitle>
  <updated>2024-03-01T10:00:00.5+02:00</updated><icon>i.png</icon><logo>l.png</logo>
  <rights>Ours</rights><generator uri="https://g.example/" version="2">G</generator>
  <author><name>W</name><email>w@e.example</email><uri>/w</uri><g:home>Here</g:home></author>
  <contributor><name>C</name></contributor><category term="t" scheme="urn:x:s" label="T"/>
  <link rel="self" href="feed.atom" type="application/atom+xml"/><dc:rights>R</dc:rights>
  <entry><id>urn:x:one</id><title xml:lang="de">Eins</title>
    <updated>2024-03-01T10:00:00Z</updated><published>2024-02-01T10:00:00-05:00</published>
    <link href="one"/><link rel="enclosure" href="a.mp3" length="5" title="A" hreflang="de"/>
    <source><id>urn:x:other</id><title>O</title><updated>2023-01-01T00:00:00Z</updated></source>
    <g:place kind="a &amp; b"><g:lat>52.5</g:lat></g:place><m:n xmlns:m="urn:x:m">1</m:n>
    <content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml"><p>a &lt; b</p></div></content>
  </entry>
</feed>"#;

fn read(xml: &str) -> atom_syndication::Feed {
    xml.parse().unwrap()
}

fn entry() -> Entry {
    let updated = "2024-01-01T00:00:00Z".parse().unwrap();
    Entry::new("urn:x:1".parse().unwrap(), "T", updated)
}

#[test]
fn a_feed_that_it_read_is_written_with_every_value() {
    let xml = Feed::try_from(read(FULL)).unwrap().to_xml().unwrap();
    let without_extensions = |mut feed: atom_syndication::Feed| {
        feed.namespaces.clear();
        feed.extensions.clear();
        feed.authors[0].extensions.clear();
        feed.entries[0].extensions.clear();
        feed
    };
    assert_eq!(
        without_extensions(read(&xml)),
        without_extensions(read(FULL))
    );
    has(
        &xml,
        &[
            "<g:place xmlns:g=\"urn:x:geo\" kind=\"a &amp; b\"><g:lat>52.5</g:lat></g:place>",
            "<g:home xmlns:g=\"urn:x:geo\">Here<",
            "<m:n xmlns:m=\"urn:x:m\">1<",
            "<dc:rights xmlns:dc=\"http://purl.org/dc/elements/1.1/\">R<",
        ],
    );
}

#[test]
fn a_feed_comes_back_the_same_and_declares_its_namespaces() {
    let ours = Feed::try_from(read(FULL)).unwrap();
    let theirs = atom_syndication::Feed::from(ours.clone());
    assert_eq!(
        theirs.entries[0].extensions["g"]["place"][0].attrs["kind"],
        "a & b"
    );
    // Its writer does not escape the attributes of extensions.
    let xml = theirs.to_string().replace("a & b", "a &amp; b");
    let findings = atom::validate("feed", xml.as_bytes());
    assert!(
        findings
            .iter()
            .all(|found| found.severity() != Severity::Error),
        "{findings:?}"
    );
    assert_eq!(Feed::try_from(theirs), Ok(ours));
}

#[test]
fn every_kind_of_content_comes_back_the_same() {
    let media_type = |text: &str| text.parse().unwrap();
    let address = "https://e.example/a".parse().unwrap();
    for content in [
        Content::Text("a < b".into()),
        Content::Html("<p>a".into()),
        Content::Xhtml("<div>a</div><div>b</div>".parse().unwrap()),
        Content::Xml(
            media_type("text/xml"),
            "<a xmlns='urn:x:a'>b</a>".parse().unwrap(),
        ),
        Content::OtherText(media_type("text/csv"), "a,b".into()),
        Content::Binary(media_type("image/png"), vec![0, 255]),
        Content::OutOfLine(address, Some(media_type("text/html")), Default::default()),
    ] {
        let mut ours = entry();
        ours.content = Some(content);
        assert_eq!(
            Entry::try_from(atom_syndication::Entry::from(ours.clone())),
            Ok(ours)
        );
    }
}

#[test]
fn an_entrys_language_and_base_move_to_its_parts() {
    for (base, href) in [
        ("https://e.example/a/b", "https://e.example/a/c"),
        ("a/b", "a/c"),
    ] {
        let mut ours = entry();
        ours.common.lang = Some("fr".parse().unwrap());
        ours.common.base = Some(base.parse().unwrap());
        ours.links.push(Link::new("c".parse().unwrap()));
        let theirs = atom_syndication::Entry::from(ours);
        assert_eq!(theirs.title.lang.as_deref(), Some("fr"));
        assert_eq!(theirs.links[0].href, href);
    }
}

#[test]
fn a_tombstone_becomes_an_extension() {
    let (gone, mut ours) = (entry(), Feed::try_from(read(FULL)).unwrap());
    ours.deleted.push(DeletedEntry::new(gone.id, gone.updated));
    let theirs = atom_syndication::Feed::from(ours);
    assert_eq!(
        theirs.extensions["at"]["deleted-entry"][0].attrs["ref"],
        "urn:x:1"
    );
}

#[test]
fn a_value_that_atom_does_not_allow_is_named() {
    for (right, wrong, named) in [
        ("urn:x:one", "one", "`one` is not an absolute IRI"),
        ("length=\"5\"", "length=\"big\"", "`big` is not a length"),
        ("w@e.example", "w at e", "`w at e` is not an email address"),
        ("xmlns:g=\"urn:x:geo\"", "", "<g:home>"),
    ] {
        let invalid = Feed::try_from(read(&FULL.replace(right, wrong))).unwrap_err();
        has(&invalid.to_string(), &[named]);
    }
}
