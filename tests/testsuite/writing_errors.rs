//! What a user of the library is told when a document cannot be written.

use atomgen::atom::{Entry, Feed, ForeignAttribute, Link, Person};

use crate::harness::has;

fn feed_of_two_entries() -> Feed {
    let updated = "2024-01-01T00:00:00Z".parse().unwrap();
    let mut feed = Feed::new("urn:x:feed".parse().unwrap(), "T", updated);
    feed.metadata.authors.push(Person::new("W"));
    for id in ["urn:x:one", "urn:x:two"] {
        let mut entry = Entry::new(id.parse().unwrap(), "Größe\nof two lines", updated);
        entry.links = vec![Link::new("https://e.example/".parse().unwrap())];
        feed.entries.push(entry);
    }
    feed
}

#[test]
fn an_error_names_the_element_and_its_entry() {
    let mut feed = feed_of_two_entries();
    let again = feed.entries[1].links[0].clone();
    feed.entries[1].links.push(again);
    let error = feed.to_xml().unwrap_err().to_string();
    has(
        &error,
        &["/feed/entry[2]/link[2], in the entry `urn:x:two`"],
    );
    let error = feed.entries[0].to_xml().unwrap_err().to_string();
    has(&error, &["no author (at /entry, in the entry `urn:x:one`)"]);
}

#[test]
fn an_attribute_given_twice_names_its_element() {
    let mut feed = feed_of_two_entries();
    let attribute = ForeignAttribute::new("urn:x:n".parse().unwrap(), "n:a", "1").unwrap();
    feed.entries[0].links[0].common.attributes = vec![attribute.clone(), attribute];
    has(&feed.to_xml().unwrap_err().to_string(), &["(at link)"]);
}
